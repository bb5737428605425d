#pragma once

#include <string>
#include <vector>

#include "core/ops/parameters.h"

namespace pyrblur::cli {

// The program declares its own options in the same way as an operation declares its parameters.
using Option = ops::Parameter;

// Declares the options and operands that may follow a command's name.
class Options : public ops::Parameters {
 public:
  // Sets where the words that are not options go. Without this, they are a usage error.
  void operands(std::vector<std::string>& target) { operands_ = &target; }
  std::vector<std::string>* operands() const { return operands_; }

 private:
  std::vector<std::string>* operands_ = nullptr;
};

}  // namespace pyrblur::cli
