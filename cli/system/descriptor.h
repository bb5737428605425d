#pragma once

#include <span>
#include <string>
#include <string_view>
#include <utility>

namespace pyrblur::cli {

// Owns a file descriptor, or nothing if it is negative.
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

// Throws Error that adds errno's text to `action`.
[[noreturn]] void throw_system_error(std::string_view action);

// These wait, even on a non-blocking descriptor, and throw Error.
// At least one byte, or none at the end of the input.
std::size_t read_some(int descriptor, std::span<char> buffer);
std::string read_to_end(int descriptor);
// If the descriptor is a pipe whose reader has left, the program ends quietly.
void write_bytes(int descriptor, std::string_view bytes, std::string_view name);

}  // namespace pyrblur::cli
