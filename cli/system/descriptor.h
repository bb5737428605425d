#pragma once

#include <span>
#include <string>
#include <string_view>
#include <utility>

namespace pyrblur::cli {

// Owns a file descriptor. A negative number means that there is none.
class Descriptor {
 public:
  explicit Descriptor(int number = -1) : number_(number) {}
  Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
  Descriptor& operator=(Descriptor&& other) noexcept {
    std::swap(number_, other.number_);
    return *this;
  }
  ~Descriptor();

  int get() const { return number_; }
  explicit operator bool() const { return number_ >= 0; }

 private:
  int number_;
};

// Throws an Error whose message is `action` followed by the text for errno.
[[noreturn]] void throw_system_error(std::string_view action);

// The next three functions block, even on a non-blocking descriptor, and throw Error on failure.
//
// Reads at least one byte, and returns the count, which is 0 only at the end of the input.
std::size_t read_some(int descriptor, std::span<char> buffer);
std::string read_to_end(int descriptor);
// Writes all of `bytes`. If the descriptor is a pipe whose reader has closed it, the program exits quietly.
void write_bytes(int descriptor, std::string_view bytes, std::string_view name);

}  // namespace pyrblur::cli
