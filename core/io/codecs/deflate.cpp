#include "core/io/codecs/deflate.h"

#include <isa-l/igzip_lib.h>
#include <zlib.h>

#include <array>

#include "core/error.h"

namespace pyrblur::io {
namespace {

using Output = std::array<std::uint8_t, 1 << 16>;

// Both libraries' streams have these fields. `step` compresses until it has used up the input or the output.
template <class Stream, class Step>
void pump(Stream& stream, std::span<const std::uint8_t> bytes, Output& output, const Deflater::Sink& sink,
          bool is_last, const Step& step) {
  if (bytes.size() > UINT32_MAX) throw Error("a row is too long to compress");
  stream.next_in = const_cast<std::uint8_t*>(bytes.data());
  stream.avail_in = bytes.size();
  for (bool is_done = false; !is_done;) {
    if (stream.avail_out == 0) {
      stream.next_out = output.data();
      stream.avail_out = output.size();
    }
    is_done = step();
    if (stream.avail_out == 0 || (is_done && is_last))
      sink({reinterpret_cast<const char*>(output.data()), output.size() - stream.avail_out});
  }
}

class QuickDeflater final : public Deflater {
 public:
  explicit QuickDeflater(Sink sink) : sink_(std::move(sink)) {
    isal_deflate_init(&stream_);
    stream_.gzip_flag = IGZIP_ZLIB;
    stream_.level = 2;
    stream_.level_buf = tables_;
    stream_.level_buf_size = sizeof tables_;
    stream_.avail_out = 0;
  }

  void add(std::span<const std::uint8_t> bytes, Then then) override {
    stream_.end_of_stream = then == Then::end ? 1 : 0;
    stream_.flush = then == Then::other_data ? SYNC_FLUSH : NO_FLUSH;
    pump(stream_, bytes, output_, sink_, then == Then::end, [&] {
      if (isal_deflate(&stream_) != COMP_OK) throw Error("the pixels cannot be compressed");
      return then == Then::end ? stream_.internal_state.state == ZSTATE_END
                               : stream_.avail_in == 0 && stream_.avail_out > 0;
    });
  }

 private:
  Sink sink_;
  isal_zstream stream_;
  alignas(64) std::uint8_t tables_[ISAL_DEF_LVL2_DEFAULT];
  Output output_;
};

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
    pump(stream_, bytes, output_, sink_, then == Then::end, [&] {
      const int status = deflate(&stream_, then == Then::end ? Z_FINISH : Z_NO_FLUSH);
      if (status == Z_STREAM_ERROR) throw Error("the pixels cannot be compressed");
      return then == Then::end ? status == Z_STREAM_END : stream_.avail_in == 0;
    });
  }

 private:
  Sink sink_;
  z_stream stream_{};
  Output output_;
};

}  // namespace

std::unique_ptr<Deflater> Deflater::create(std::optional<int> level, Sink sink) {
  if (level) return std::make_unique<ZlibDeflater>(*level, std::move(sink));
  return std::make_unique<QuickDeflater>(std::move(sink));
}

}  // namespace pyrblur::io
