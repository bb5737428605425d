#include "core/io/codecs/remote/message.h"

namespace pyrblur::io {

void Archive::pass_bytes(void* memory, std::size_t count) {
  if (!is_reading_) {
    bytes_.append(static_cast<const char*>(memory), count);
    return;
  }
  if (count > bytes_.size() - next_) throw Error("a worker's message is cut short");
  std::memcpy(memory, bytes_.data() + next_, count);
  next_ += count;
}

std::size_t Archive::pass_count(std::size_t count) {
  pass(count);
  if (is_reading_ && count > bytes_.size()) throw Error("a worker's message is cut short");
  return count;
}

void Archive::pass(std::string& text) {
  text.resize(pass_count(text.size()));
  pass_bytes(text.data(), text.size());
}

void Archive::pass(AttributeValue& value) {
  std::size_t kind = value.index();
  pass(kind);
  if (is_reading_ && kind == 1) value = std::vector<int>();
  if (is_reading_ && kind == 2) value = std::vector<float>();
  std::visit([this](auto& held) { pass(held); }, value);
}

void Archive::pass(StoredChannel& channel) { (*this)(channel.name, channel.storage); }

void Archive::pass(Metadata& metadata) {
  auto& [exif, xmp, iptc, attributes, dots_per_inch, native_only, left_behind] = metadata;
  (*this)(exif, xmp, iptc, attributes, dots_per_inch, native_only, left_behind);
}

void Archive::pass(Description& part) {
  auto& [transfer, gamma, primaries, icc, covers_floats, is_cicp] = part.colour;
  (*this)(transfer, gamma, primaries, icc, covers_floats, is_cicp);
  (*this)(part.name, part.view, part.data, part.display, part.channels, part.alpha_mode, part.bits,
          part.integer_step, part.wide_integers, part.has_mip_levels, part.is_lossy, part.chroma,
          part.compression, part.keeps_sample_type, part.placement, part.orientation, part.was_turned,
          part.frame_seconds, part.plays, part.stack, part.has_gain_map, part.physical, part.no_data,
          part.metadata, part.notes, part.block_rows, part.decoder_bytes);
  const auto* known = part.details<PackedDetails>();
  const auto details = std::make_shared<PackedDetails>(known != nullptr ? *known : PackedDetails());
  (*this)(details->format, details->bytes);
  if (is_reading_ && !details->format.empty()) part.native = details;
}

void Archive::pass(EncodeRequest& request) {
  auto& [path, format, extension, parts, compression, level, quality, strip, appends] = request;
  (*this)(path, format, extension, parts, compression, level, quality, strip, appends);
}

}  // namespace pyrblur::io
