#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace pyrblur::cli::batch {

// Cuts concatenated PNM images (P1 to P7, and PFM) apart without decoding them. It never waits for a byte
// beyond the frame it is copying, so a frame can be answered before the next is sent.
class PnmStream {
 public:
  using Source = std::function<std::size_t(std::span<char>)>;  // gives 0 only at the end
  using Sink = std::function<void(std::string_view)>;

  explicit PnmStream(Source source) : source_(std::move(source)) {}

  // Whether a PNM header comes next. Consumes nothing.
  bool at_frame();
  // False if only white space was left. Throws Error if the frame is malformed, cut short or too large.
  bool copy_frame(const Sink& sink, std::uint64_t max_pixels);
  // Whatever is left, PNM or not.
  void copy_rest(const Sink& sink);

 private:
  struct Header {
    char kind = 0;
    std::uint64_t width = 0;
    std::uint64_t height = 0;
    std::uint64_t channels = 0;
    std::uint64_t sample_bytes = 1;
  };
  static constexpr int kEnd = -1;

  bool buffer_at_least(std::size_t count);
  void pass_on();
  int peek();
  void skip_space();
  std::string word();
  std::uint64_t number(std::string_view what);
  Header read_header();
  void read_pam_fields(Header& header);
  void skip_raster(const Header& header);

  Source source_;
  const Sink* sink_ = nullptr;  // receives what is consumed while a frame is copied
  std::vector<char> buffer_ = std::vector<char>(1 << 16);
  std::size_t passed_ = 0;
  std::size_t next_ = 0;
  std::size_t end_ = 0;
};

}  // namespace pyrblur::cli::batch
