#include "core/io/codecs/whole_frames.h"

#include "core/io/bytes.h"
#include "core/io/codecs/samples.h"
#include "core/io/metadata/exif.h"

namespace pyrblur::io {
namespace {

// Calls `visit` with each of the library's samples, after ours that stands for it.
template <class Visit>
void for_each_sample(const LibraryRows& library, const Description& part, int rows, std::byte* pixels,
                     const Visit& visit) {
  const int channels = part.channel_count();
  const auto walk = [&]<class Sample>(Sample* ours) {
    for (int y = 0; y < rows; ++y) {
      auto* theirs = reinterpret_cast<Sample*>(library.pixels + y * library.stride);
      for (int x = 0; x < part.data.width; ++x, ours += channels) {
        for (int c = 0; c < library.colours; ++c) visit(ours[channels < 3 ? 0 : c], *theirs++);
        if (library.has_alpha) visit(ours[channels - 1], *theirs++);
      }
    }
  };
  if (part.channels[0].storage == Storage::u8) return walk(reinterpret_cast<std::uint8_t*>(pixels));
  walk(reinterpret_cast<std::uint16_t*>(pixels));
}

}  // namespace

void expect_whole_decoding(Description& part, std::size_t bytes_per_pixel) {
  constexpr std::size_t kWorkerBytes = std::size_t{32} << 20;
  part.decoder_bytes = kWorkerBytes + bytes_per_pixel * part.data.width * part.data.height;
}

ColourTag colour_from(Bytes icc, std::optional<Cicp> codes, std::vector<std::string>& warnings) {
  const std::optional<ColourTag> tag = codes ? tag_from(*codes) : ColourTag();
  if (!icc.empty() && !(tag && tag->is_hdr())) return {.icc = std::move(icc)};
  if (!tag) warnings.push_back(unknown_cicp_warning(codes.value()));
  return tag.value_or(ColourTag());
}

Bytes exif_from_box(std::string_view box, int orientation) {
  using namespace std::string_view_literals;
  const std::size_t start = std::min(box.find("II*\0"sv), box.find("MM\0*"sv));
  Bytes exif(box.substr(std::min(start, box.size())));
  set_exif_orientation(exif, orientation);
  return exif;
}

void take_rows(const LibraryRows& from, const Description& part, int rows, std::byte* pixels) {
  for_each_sample(from, part, rows, pixels, [top = (1U << from.bits) - 1](auto& ours, auto theirs) {
    ours = sizeof ours == 1 ? theirs : rescale(std::min<unsigned>(theirs, top), top, UINT16_MAX);
  });
}

void give_rows(const std::byte* pixels, const Description& part, const LibraryRows& to) {
  for_each_sample(to, part, part.data.height, const_cast<std::byte*>(pixels),
                  [top = (1U << to.bits) - 1](auto ours, auto& theirs) {
                    theirs = sizeof ours == 1 ? ours : rescale(ours, UINT16_MAX, top);
                  });
}

bool is_lossless(const EncodeRequest& request, bool by_default) {
  if (!request.compression.empty()) return request.compression == "lossless";
  return !request.quality && !request.parts[0].is_lossy && by_default;
}

bool has_brand(std::string_view file, std::string_view brand) {
  return file.size() >= 4 && file.substr(0, load_number(file, 0, 4)).find(brand) != file.npos;
}

}  // namespace pyrblur::io
