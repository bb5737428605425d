#include "core/io/write/exact_channels.h"

#include <fmt/format.h>

#include "core/io/bytes.h"
#include "core/io/codecs/samples.h"
#include "core/io/read/channels.h"

namespace pyrblur::io {
namespace {

// Returns whether every float of the channel fits in 24 bits. Floats that were read from PXR24 usually do,
// except in chunks that were too noisy to compress.
bool fits_24_bits(StoredFile& source, int part, int channel) {
  const Description& stored = source.parts()[part].stored;
  const std::unique_ptr<RowsIn> rows = source.rows_of(part);
  std::vector<std::uint32_t> bits(stored.data.width);
  for (int y = 0; y < stored.data.height; ++y) {
    rows->hold({y, y + 1});
    copy_samples(rows->row(y) + stored.offset_of(channel), stored.pixel_bytes(), bits.data(), 4, 4,
                 stored.data.width);
    if (std::any_of(bits.begin(), bits.end(), [](std::uint32_t b) { return (b & 0xff) != 0; })) return false;
  }
  return true;
}

// Returns whether the compression is lossy for channels of this name and type.
bool acts_on(std::string_view compression, const StoredChannel& channel) {
  if (compression == "pxr24") return channel.storage == Storage::f32;
  if (compression.starts_with("b44")) return channel.storage == Storage::f16;
  return compression.starts_with("dwa") && channel.storage != Storage::u32 &&
         is_among(channel.name.substr(channel.name.rfind('.') + 1), "R G B Y RY BY");
}

}  // namespace

void keep_copies_exact(StoredFile& source, OutputPart& output, Warnings& warnings) {
  Description& stored = output.stored;
  const int part = output.layout.source_part;
  std::vector<std::string> altered;
  for (int c = 0; c < stored.channel_count(); ++c) {
    if (!acts_on(stored.compression, stored.channels[c])) continue;
    const Feed::Term& term = output.feeds[c].terms[0];
    if (term.row >= 0) continue;
    const bool may_fit = stored.compression == "pxr24" && altered.empty() &&
                         source.parts()[part].stored.channels[term.source].storage == Storage::f32;
    if (!may_fit || !fits_24_bits(source, part, term.source)) altered.push_back(stored.channels[c].name);
  }
  if (altered.empty()) return;
  warnings.emplace_back(fmt::format("{} is written with zip, because {} would alter the copied channels: {}",
                                    source.parts().size() > 1 ? "part '" + stored.name + "'" : "the output",
                                    stored.compression, list_names(altered)));
  stored.compression = "zip";
}

}  // namespace pyrblur::io
