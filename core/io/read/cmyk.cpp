#include "core/io/read/cmyk.h"

#include <algorithm>
#include <limits>

#include "core/io/modules.h"
#include "core/parallel.h"

namespace pyrblur::io {
namespace {

// Converts CMYK as ideal inks on white paper, which is what other programs assume when there is no profile.
template <class Sample>
SrgbConverter ideal_inks(int channels) {
  return [channels](const std::byte* cmyk, std::byte* rgb, int pixels) {
    constexpr std::uint32_t kFull = std::numeric_limits<Sample>::max();
    const auto* in = reinterpret_cast<const Sample*>(cmyk);
    auto* out = reinterpret_cast<Sample*>(rgb);
    for (int x = 0; x < pixels; ++x, in += channels) {
      for (int c = 0; c < 3; ++c) *out++ = ((kFull - in[c]) * (kFull - in[3]) + kFull / 2) / kFull;
      out = std::copy(in + 4, in + channels, out);
    }
  };
}

class InkDecoder final : public Decoder {
 public:
  explicit InkDecoder(std::unique_ptr<Decoder> inner) : inner_(std::move(inner)) {
    parts = inner_->parts;
    warnings = inner_->warnings;
    for (Description& part : parts) {
      if (!part.is_cmyk) continue;
      part.channels.erase(part.channels.begin());
      for (int c = 0; c < 3; ++c) part.channels[c].name.assign(1, "RGB"[c]);
      part.is_cmyk = false;
      part.colour = {.transfer = Transfer::srgb};
    }
  }

  void start(int part) override {
    inner_->start(part);
    part_ = part;
    const Description& source = inner_->parts[part];
    convert_ = source.is_cmyk && !source.colour.icc.empty() ? direct_module().ink_converter(source) : nullptr;
    if (!source.is_cmyk || convert_) return;
    convert_ = source.channels[0].storage == Storage::u8 ? ideal_inks<std::uint8_t>(source.channel_count())
                                                         : ideal_inks<std::uint16_t>(source.channel_count());
  }

  void read(Range rows, std::byte* pixels) override {
    if (!convert_) return inner_->read(rows, pixels);
    const std::size_t ink_stride = inner_->parts[part_].row_bytes();
    const Description& part = parts[part_];
    ink_.resize(ink_stride * rows.size());
    inner_->read(rows, ink_.data());
    for_each_row({part.data.width, rows.size(), 4}, [&](int y) {
      convert_(&ink_[y * ink_stride], pixels + y * part.row_bytes(), part.data.width);
    });
  }

 private:
  std::unique_ptr<Decoder> inner_;
  int part_ = 0;
  SrgbConverter convert_;
  std::vector<std::byte> ink_;
};

}  // namespace

std::unique_ptr<Decoder> without_ink(std::unique_ptr<Decoder> decoder) {
  const auto& parts = decoder->parts;
  if (std::none_of(parts.begin(), parts.end(), [](const Description& part) { return part.is_cmyk; }))
    return decoder;
  return std::make_unique<InkDecoder>(std::move(decoder));
}

}  // namespace pyrblur::io
