#pragma once

#include <stdexcept>

namespace pyrblur {

// The work was well specified, but this image or device could not do it.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// The request itself is wrong, whatever image it is applied to.
class UsageError : public Error {
 public:
  using Error::Error;
};

}  // namespace pyrblur
