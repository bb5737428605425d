// In a build without ISA-L, zlib implements the streams of deflate.h.
#include <zlib.h>

#include <new>
#include <utility>

#include "core/io/codecs/deflate.h"
#include "core/io/codecs/deflate_streams.h"

namespace pyrblur::io {
namespace {

class ZlibInflater final : public Inflater {
 public:
  ZlibInflater() {
    if (inflateInit(&stream_) != Z_OK) throw std::bad_alloc();
  }
  ZlibInflater(const ZlibInflater&) = delete;
  ~ZlibInflater() override { inflateEnd(&stream_); }

  State inflate(std::span<const std::uint8_t>& input, std::span<std::uint8_t>& output) override {
    return inflate_piece(stream_, input, output, [&] {
      const int status = ::inflate(&stream_, Z_NO_FLUSH);
      if (status == Z_STREAM_END) return State::finished;
      return status == Z_OK || status == Z_BUF_ERROR ? State::unfinished : State::corrupt;
    });
  }

 private:
  z_stream stream_{};
};

}  // namespace

std::unique_ptr<Deflater> Deflater::create_fastest(Sink sink) {
  return create(Z_BEST_SPEED, std::move(sink));
}

std::unique_ptr<Inflater> Inflater::create() { return std::make_unique<ZlibInflater>(); }

std::uint32_t extend_crc32(std::uint32_t crc, std::span<const std::uint8_t> bytes) {
  // zlib takes a null pointer as a request for the initial value.
  return bytes.empty() ? crc : crc32_z(crc, bytes.data(), bytes.size());
}

}  // namespace pyrblur::io
