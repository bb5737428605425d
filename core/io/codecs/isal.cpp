// Implements the streams of deflate.h with Intel's ISA-L.
#include <isa-l/crc.h>
#include <isa-l/igzip_lib.h>

#include <utility>

#include "core/error.h"
#include "core/io/codecs/deflate.h"
#include "core/io/codecs/deflate_streams.h"

namespace pyrblur::io {
namespace {

class IsalDeflater final : public Deflater {
 public:
  explicit IsalDeflater(Sink sink) : sink_(std::move(sink)) {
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
    deflate_piece(stream_, bytes, output_, sink_, then == Then::end, [&] {
      if (isal_deflate(&stream_) != COMP_OK) throw Error("the pixels cannot be compressed");
      return then == Then::end ? stream_.internal_state.state == ZSTATE_END
                               : stream_.avail_in == 0 && stream_.avail_out > 0;
    });
  }

 private:
  Sink sink_;
  isal_zstream stream_;
  alignas(64) std::uint8_t tables_[ISAL_DEF_LVL2_DEFAULT];
  DeflateOutput output_;
};

class IsalInflater final : public Inflater {
 public:
  IsalInflater() {
    isal_inflate_init(&stream_);
    stream_.crc_flag = ISAL_ZLIB;
  }

  State inflate(std::span<const std::uint8_t>& input, std::span<std::uint8_t>& output) override {
    return inflate_piece(stream_, input, output, [&] {
      if (isal_inflate(&stream_) != ISAL_DECOMP_OK) return State::corrupt;
      return stream_.block_state == ISAL_BLOCK_FINISH ? State::finished : State::unfinished;
    });
  }

 private:
  inflate_state stream_{};
};

}  // namespace

std::unique_ptr<Deflater> Deflater::create_fastest(Sink sink) {
  return std::make_unique<IsalDeflater>(std::move(sink));
}

std::unique_ptr<Inflater> Inflater::create() { return std::make_unique<IsalInflater>(); }

std::uint32_t extend_crc32(std::uint32_t crc, std::span<const std::uint8_t> bytes) {
  return crc32_gzip_refl(crc, bytes.data(), bytes.size());
}

}  // namespace pyrblur::io
