#include "core/io/codecs/deflate.h"

#include <zlib.h>

#include <new>
#include <utility>

#include "core/error.h"
#include "core/io/codecs/deflate_streams.h"

namespace pyrblur::io {
namespace {

class ZlibDeflater final : public Deflater {
 public:
  ZlibDeflater(int level, Sink sink) : sink_(std::move(sink)) {
    constexpr int kMemoryLevel = 8;
    if (deflateInit2(&stream_, level, Z_DEFLATED, MAX_WBITS, kMemoryLevel, Z_FILTERED) != Z_OK)
      throw std::bad_alloc();
  }
  ZlibDeflater(const ZlibDeflater&) = delete;
  ~ZlibDeflater() override { deflateEnd(&stream_); }

  void add(std::span<const std::uint8_t> bytes, Then then) override {
    deflate_piece(stream_, bytes, output_, sink_, then == Then::end, [&] {
      const int status = deflate(&stream_, then == Then::end ? Z_FINISH : Z_NO_FLUSH);
      if (status == Z_STREAM_ERROR) throw Error("the pixels cannot be compressed");
      return then == Then::end ? status == Z_STREAM_END : stream_.avail_in == 0;
    });
  }

 private:
  Sink sink_;
  z_stream stream_{};
  DeflateOutput output_;
};

}  // namespace

std::unique_ptr<Deflater> Deflater::create(std::optional<int> level, Sink sink) {
  if (level) return std::make_unique<ZlibDeflater>(*level, std::move(sink));
  return create_fastest(std::move(sink));
}

}  // namespace pyrblur::io
