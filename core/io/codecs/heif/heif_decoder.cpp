#include <algorithm>
#include <utility>

#include "core/io/bytes.h"
#include "core/io/codecs/direct.h"
#include "core/io/codecs/file.h"
#include "core/io/codecs/heif/heif.h"
#include "core/io/codecs/remote/remote.h"
#include "core/io/codecs/whole_frames.h"

namespace pyrblur::io {
namespace {

void check_read(const heif_error& result) {
  if (result.code == heif_error_Ok) return;
  if (result.subcode == heif_suberror_Security_limit_exceeded)
    throw Error("the HEIF file is corrupt, or too large for libheif: " + std::string(trim(result.message)));
  const bool is_unsupported =
      result.code == heif_error_Unsupported_feature || result.code == heif_error_Unsupported_filetype;
  throw Error((is_unsupported ? "libheif cannot read this kind of HEIF: "
                              : "the HEIF file is truncated or corrupt: ") +
              std::string(trim(result.message)));
}

// libheif 1.15 tells only after decoding. This is the finest that any of the file's HEVC configurations has:
// 0 for grey, then 4:2:0, 4:2:2 and 4:4:4.
int finest_chroma_format(std::string_view file) {
  constexpr std::size_t kFormatOffset = 20;  // from the box's type
  int finest = -1;
  for (std::size_t at = 0; (at = file.find("hvcC\1", at + 1)) < file.size() - kFormatOffset;)
    finest = std::max(finest, file[at + kFormatOffset] & 3);
  return finest;
}

void read_heif_colour(const heif_image_handle* handle, Description& part,
                      std::vector<std::string>& warnings) {
  Bytes icc(heif_image_handle_get_raw_color_profile_size(handle), '\0');
  if (!icc.empty()) check_read(heif_image_handle_get_raw_color_profile(handle, icc.data()));
  heif_color_profile_nclx* nclx = nullptr;
  heif_image_handle_get_nclx_color_profile(handle, &nclx);
  const HeifNclx owner(nclx, heif_nclx_color_profile_free);
  part.colour =
      colour_from(std::move(icc),
                  nclx != nullptr ? std::optional(Cicp{nclx->color_primaries, nclx->transfer_characteristics})
                                  : std::nullopt,
                  warnings);
}

void read_heif_metadata(const heif_image_handle* handle, Metadata& metadata) {
  std::vector<heif_item_id> ids(heif_image_handle_get_number_of_metadata_blocks(handle, nullptr));
  heif_image_handle_get_list_of_metadata_block_IDs(handle, nullptr, ids.data(), static_cast<int>(ids.size()));
  for (const heif_item_id id : ids) {
    Bytes block(heif_image_handle_get_metadata_size(handle, id), '\0');
    if (block.empty() || heif_image_handle_get_metadata(handle, id, block.data()).code != heif_error_Ok)
      continue;
    if (std::string_view(heif_image_handle_get_metadata_type(handle, id)) == "Exif")
      metadata.exif = exif_from_box(block, 1);
    if (std::string_view(heif_image_handle_get_metadata_content_type(handle, id)) == "application/rdf+xml")
      metadata.xmp = block;
  }
}

void note_other_images(const heif_image_handle* handle, Description& part) {
  constexpr int kOthers = LIBHEIF_AUX_IMAGE_FILTER_OMIT_ALPHA | LIBHEIF_AUX_IMAGE_FILTER_OMIT_DEPTH;
  if (heif_image_handle_has_depth_image(handle) != 0) part.metadata.left_behind.emplace_back("depth map");
  std::vector<heif_item_id> ids(heif_image_handle_get_number_of_auxiliary_images(handle, kOthers));
  heif_image_handle_get_list_of_auxiliary_image_IDs(handle, kOthers, ids.data(),
                                                    static_cast<int>(ids.size()));
  for (const heif_item_id id : ids) {
    heif_image_handle* other = nullptr;
    if (heif_image_handle_get_auxiliary_image_handle(handle, id, &other).code != heif_error_Ok) continue;
    const HeifHandle owner(other, heif_image_handle_release);
    const char* type = nullptr;
    if (heif_image_handle_get_auxiliary_type(other, &type).code != heif_error_Ok) continue;
    const std::string_view urn = type;
    const std::string name(urn.substr(urn.rfind(':') + 1));
    heif_image_handle_free_auxiliary_types(other, &type);
    if (name == "hdrgainmap") part.has_gain_map = true;
    if (name != "hdrgainmap") part.metadata.left_behind.push_back(name);
  }
}

class HeifDecoder final : public Decoder {
 public:
  explicit HeifDecoder(const std::string& path) : bytes_(File(path, File::Mode::read).read_up_to(SIZE_MAX)) {
    const bool is_sequence = has_brand(bytes_, "msf1");
    heif_context_set_max_decoding_threads(context_.get(), worker_threads());
#if LIBHEIF_HAVE_VERSION(1, 19, 0)
    // Every tile and page is an item, and the default limits refuse files that earlier versions read. The
    // file's size bounds both counts.
    heif_security_limits* const limits = heif_context_get_security_limits(context_.get());
    limits->max_items = limits->max_children_per_box = 0;
#endif
    const heif_error opened =
        heif_context_read_from_memory_without_copy(context_.get(), bytes_.data(), bytes_.size(), nullptr);
    // Before version 1.20, libheif fails to open a sequence that has no still picture.
    if (is_sequence &&
        (opened.code != heif_error_Ok || heif_context_get_number_of_top_level_images(context_.get()) == 0))
      throw Error("it is a HEIF sequence, which pyrblur cannot read; ffmpeg can");
    check_read(opened);
    if (is_sequence) warnings.emplace_back("HEIF sequences are not read, so only the still picture is taken");

    std::vector<heif_item_id> ids(heif_context_get_number_of_top_level_images(context_.get()));
    heif_context_get_list_of_top_level_image_IDs(context_.get(), ids.data(), static_cast<int>(ids.size()));
    heif_item_id primary = 0;
    check_read(heif_context_get_primary_image_ID(context_.get(), &primary));
    std::stable_partition(ids.begin(), ids.end(), [&](heif_item_id id) { return id == primary; });
    const int format = finest_chroma_format(bytes_);
    for (const heif_item_id id : ids) add_image(id, format);
    if (!parts.empty()) parts[0].has_gain_map |= has_brand(bytes_, "tmap");
  }

  void start(int part) override {
    if (std::exchange(part_, part) != part) image_.reset();
  }

  void read(Range rows, std::byte* pixels) override {
    const Description& part = parts[part_];
    if (!image_) decode();
    int stride = 0;
    std::uint8_t* from = heif_image_get_plane(image_.get(), heif_channel_interleaved, &stride);
    from += 1UL * rows.first * stride;
    const int bits = heif_image_get_bits_per_pixel_range(image_.get(), heif_channel_interleaved);
    take_rows({from, 1UL * stride, part.channels.size() == 4, bits}, part, rows.size(), pixels);
  }

 private:
  void add_image(heif_item_id id, int chroma_format) {
    constexpr Chroma kChroma[] = {Chroma::unspecified, Chroma::half_both, Chroma::half_across, Chroma::full};
    heif_image_handle* handle = nullptr;
    check_read(heif_context_get_image_handle(context_.get(), id, &handle));
    handles_.emplace_back(handle, heif_image_handle_release);
    const int bits = heif_image_handle_get_luma_bits_per_pixel(handle);
    const bool has_alpha = heif_image_handle_has_alpha_channel(handle) != 0;
    Description part{.bits = bits > 8 ? bits : 0,
                     .is_lossy = true,
                     .chroma = kChroma[std::max(chroma_format, 0)],
                     .was_turned = true};
    part.set_size(heif_image_handle_get_width(handle), heif_image_handle_get_height(handle));
    part.channels = plain_channels(has_alpha            ? 4
                                   : chroma_format == 0 ? 1
                                                        : 3,
                                   bits > 8 ? Storage::u16 : Storage::u8);
    if (heif_image_handle_is_premultiplied_alpha(handle) != 0)
      part.alpha_mode = AlphaMode::premultiplied_encoded;
    // The decoder's own picture, its copy in planes, that in RGB, and that turned.
    expect_whole_decoding(part, bits > 8 ? 36 : 18);
    part.decoder_bytes += bytes_.size();
    read_heif_colour(handle, part, warnings);
    read_heif_metadata(handle, part.metadata);
    note_other_images(handle, part);
    add_part(std::move(part));
  }

  void decode() {
    const Description& part = parts[part_];
    const bool has_words = part.channels[0].storage == Storage::u16;
    if (heif_have_decoder_for_format(heif_compression_HEVC) == 0 && finest_chroma_format(bytes_) >= 0)
      throw Error(
          "libheif has no HEVC decoder; install its libde265 plug-in (Debian: libheif-plugin-libde265)");
    const std::unique_ptr<heif_decoding_options, decltype(&heif_decoding_options_free)> options(
        heif_decoding_options_alloc(), heif_decoding_options_free);
#if LIBHEIF_HAVE_VERSION(1, 23, 0)
    // The samples must stay in the colour space that the file names. By default libheif may convert them to
    // sRGB.
    options->output_image_nclx_profile_passthrough = 1;
#endif
    heif_image* image = nullptr;
    check_read(heif_decode_image(handles_[part_].get(), &image, heif_colorspace_RGB,
                                 interleaving(has_words, part.channels.size() == 4), options.get()));
    image_.reset(image);
    if (heif_image_get_width(image, heif_channel_interleaved) != part.data.width ||
        heif_image_get_height(image, heif_channel_interleaved) != part.data.height)
      throw Error("libheif decodes it to another size than the file states");
  }

  Bytes bytes_;
  HeifContext context_ = make_heif_context();
  std::vector<HeifHandle> handles_;
  HeifImage image_{nullptr, heif_image_release};
  int part_ = 0;
};

}  // namespace

std::unique_ptr<Decoder> open_heif(const std::string& path) { return std::make_unique<HeifDecoder>(path); }

}  // namespace pyrblur::io
