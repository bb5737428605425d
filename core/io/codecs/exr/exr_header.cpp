#include "core/io/codecs/exr/exr_header.h"

#include <ImfChannelList.h>
#include <ImfPartType.h>
#include <ImfStandardAttributes.h>
#include <fmt/format.h>

#include <algorithm>

#include "core/io/codecs/exr/exr_attributes.h"

namespace pyrblur::io {
namespace {

struct CompressionKind {
  std::string_view name;
  int rows;
};
// These are in the order of Imf::Compression. The last two need OpenEXR 3.4.
constexpr CompressionKind kCompressions[] = {{"none", 1},  {"rle", 1},    {"zips", 1},       {"zip", 16},
                                             {"piz", 32},  {"pxr24", 16}, {"b44", 32},       {"b44a", 32},
                                             {"dwaa", 32}, {"dwab", 256}, {"htj2k256", 256}, {"htj2k32", 32}};

// A later OpenEXR may read compressions that the table lacks. Those could be lossy, so an output gets ZIP
// instead. Their blocks are taken to be as tall as the tallest that we know, which costs only memory.
CompressionKind compression_of(const Imf::Header& header) {
  const auto index = static_cast<std::size_t>(header.compression());
  return index < std::size(kCompressions) ? kCompressions[index] : CompressionKind{"zip", 256};
}

Window to_window(const Imath::Box2i& box) {
  return {box.min.x, box.min.y, box.max.x - box.min.x + 1, box.max.y - box.min.y + 1};
}

Imath::Box2i to_box(const Window& window) {
  return {{window.x, window.y}, {window.x + window.width - 1, window.y + window.height - 1}};
}

Imf::PixelType pixel_type(Storage storage) {
  return storage == Storage::f16 ? Imf::HALF : storage == Storage::u32 ? Imf::UINT : Imf::FLOAT;
}

bool is_luminance_chroma(const Imf::ChannelList& channels) {
  return channels.findChannel("Y") != nullptr && channels.findChannel("RY") != nullptr &&
         channels.findChannel("BY") != nullptr && channels.findChannel("R") == nullptr;
}

// The file's order is alphabetical. RGBA first lets whole pixels be converted at once.
std::vector<StoredChannel> channels_of(const Imf::ChannelList& list) {
  std::vector<StoredChannel> channels;
  for (auto entry = list.begin(); entry != list.end(); ++entry) {
    const Imf::Channel& channel = entry.channel();
    if (channel.xSampling != 1 || channel.ySampling != 1) {
      throw Error(fmt::format("channel {} is subsampled, which is supported only for luminance/chroma",
                              entry.name()));
    }
    const Imf::PixelType type = channel.type;
    channels.push_back({entry.name(), type == Imf::HALF   ? Storage::f16
                                      : type == Imf::UINT ? Storage::u32
                                                          : Storage::f32});
  }
  const auto rank = [](const StoredChannel& channel) {
    return channel.name.size() == 1 ? std::string_view("RGBYA").find(channel.name) : std::string_view::npos;
  };
  std::stable_sort(channels.begin(), channels.end(),
                   [&](const StoredChannel& a, const StoredChannel& b) { return rank(a) < rank(b); });
  return channels;
}

void set_channels(Imf::Header& header, const Description& part) {
  Imf::ChannelList channels;
  for (const StoredChannel& channel : part.channels) {
    const Imf::Channel* before = header.channels().findChannel(channel.name);
    channels.insert(channel.name,
                    Imf::Channel(pixel_type(channel.storage), 1, 1, before != nullptr && before->pLinear));
  }
  header.channels() = channels;
}

void set_compression(Imf::Header& header, std::string_view name, const EncodeRequest& request) {
  for (int kind = 0; kind < std::ssize(kCompressions); ++kind) {
    if (kCompressions[kind].name == name) header.compression() = static_cast<Imf::Compression>(kind);
  }
  if (!request.level || name != request.compression) return;
  if (!name.starts_with("dwa")) {
    header.zipCompressionLevel() = *request.level;
    return;
  }
  header.dwaCompressionLevel() = static_cast<float>(*request.level);
  header.insert("dwaCompressionLevel", Imf::FloatAttribute(header.dwaCompressionLevel()));
}

}  // namespace

Description describe_exr(const Imf::Header& header) {
  if (header.hasType() && Imf::isDeepData(header.type())) {
    throw Error("deep images cannot be blurred; flatten this one first, as with `oiiotool --flatten`");
  }
  const auto details = std::make_shared<ExrDetails>();
  details->header = header;
  details->is_luminance_chroma = is_luminance_chroma(header.channels());

  Description part{.name = header.hasName() ? header.name() : std::string(),
                   .view = header.hasView() ? header.view() : std::string(),
                   .data = to_window(header.dataWindow()),
                   .display = to_window(header.displayWindow()),
                   .alpha_mode = AlphaMode::premultiplied,
                   .native = details,
                   .block_rows = exr_block_rows(header)};
  part.channels = details->is_luminance_chroma
                      ? plain_channels(header.channels().findChannel("A") != nullptr ? 4 : 3, Storage::f16)
                      : channels_of(header.channels());
  part.compression = compression_of(header).name;
  part.is_bottom_up = header.lineOrder() == Imf::DECREASING_Y;
  part.has_mip_levels = header.hasTileDescription() && header.tileDescription().mode != Imf::ONE_LEVEL;
  part.is_tiled = header.hasTileDescription();
  constexpr std::size_t kTableBytesPerRow = 32;
  part.decoder_bytes = 4 * part.row_bytes() * std::min(part.block_rows, part.data.height) +
                       kTableBytesPerRow * part.data.height;
  read_exr_attributes(header, part);
  return part;
}

Imf::Header make_exr_header(const Description& part, const EncodeRequest& request) {
  const auto* source = part.details<ExrDetails>();
  Imf::Header header =
      source != nullptr ? inherit_exr_attributes(source->header, request.strip) : Imf::Header();
  header.dataWindow() = to_box(part.data);
  header.displayWindow() = to_box(part.display);
  set_channels(header, part);
  if (header.hasTileDescription()) header.tileDescription().mode = Imf::ONE_LEVEL;
  write_exr_attributes(part, source != nullptr, header);
  set_compression(header, part.compression, request);
  return header;
}

Imath::Box2i box_of_rows(const Description& part, Range rows) {
  return to_box({part.data.x, part.data.y + rows.first, part.data.width, rows.size()});
}

Imf::FrameBuffer frame_buffer(const Description& part, Range rows, std::byte* pixels) {
  Imf::FrameBuffer buffer;
  const std::size_t pixel_bytes = part.pixel_bytes();
  for (const StoredChannel& channel : part.channels) {
    buffer.insert(channel.name, Imf::Slice::Make(pixel_type(channel.storage), pixels, box_of_rows(part, rows),
                                                 pixel_bytes, pixel_bytes * part.data.width));
    pixels += storage_bytes(channel.storage);
  }
  return buffer;
}

int exr_block_rows(const Imf::Header& header) {
  if (!header.hasTileDescription()) return compression_of(header).rows;
  return static_cast<int>(std::clamp<unsigned>(header.tileDescription().ySize, 1, kMaxSide));
}

}  // namespace pyrblur::io
