#include "core/io/codecs/direct.h"
#include "core/io/codecs/file.h"
#include "core/io/codecs/heif/heif.h"
#include "core/io/codecs/remote/remote.h"
#include "core/io/codecs/whole_frames.h"

namespace pyrblur::io {
namespace {

void check_written(const heif_error& result) {
  if (result.code != heif_error_Ok)
    throw Error("cannot encode the HEIF file: " + std::string(result.message));
}

HeifImage make_heif_image(const Description& part, const std::byte* pixels) {
  const int bits = part.channels[0].storage == Storage::u8 ? 8 : part.bits;
  const bool is_grey = part.channels.size() == 1;
  const bool has_alpha = part.channels.size() == 4;
  const heif_channel channel = is_grey ? heif_channel_Y : heif_channel_interleaved;
  heif_image* image = nullptr;
  check_written(heif_image_create(
      part.data.width, part.data.height, is_grey ? heif_colorspace_monochrome : heif_colorspace_RGB,
      is_grey ? heif_chroma_monochrome : interleaving(bits > 8, has_alpha), &image));
  HeifImage owner(image, heif_image_release);
  check_written(heif_image_add_plane(image, channel, part.data.width, part.data.height, bits));
  int stride = 0;
  std::uint8_t* const plane = heif_image_get_plane(image, channel, &stride);
  give_rows(pixels, part, {plane, 1UL * stride, has_alpha, bits, is_grey ? 1 : 3});
  if (!part.colour.icc.empty())
    check_written(
        heif_image_set_raw_color_profile(image, "prof", part.colour.icc.data(), part.colour.icc.size()));
  return owner;
}

HeifNclx nclx_for(const ColourTag& tag) {
  const Cicp codes = tag.icc.empty() ? cicp_of(tag).value_or(Cicp()) : Cicp();
  HeifNclx nclx(heif_nclx_color_profile_alloc(), heif_nclx_color_profile_free);
  nclx->color_primaries = static_cast<heif_color_primaries>(codes.primaries);
  nclx->transfer_characteristics = static_cast<heif_transfer_characteristics>(codes.transfer);
  nclx->matrix_coefficients = tag.is_hdr() ? heif_matrix_coefficients_ITU_R_BT_2020_2_non_constant_luminance
                                           : heif_matrix_coefficients_ITU_R_BT_601_6;
  nclx->full_range_flag = 1;
  return nclx;
}

class HeifEncoder final : public Encoder {
 public:
  explicit HeifEncoder(EncodeRequest request) : request_(std::move(request)) {
    constexpr int kDefaultQuality = 90;
    heif_encoder* encoder = nullptr;
    if (heif_have_encoder_for_format(heif_compression_HEVC) == 0)
      throw Error("libheif has no HEVC encoder; install its x265 plug-in (Debian: libheif-plugin-x265)");
    check_written(heif_context_get_encoder_for_format(context_.get(), heif_compression_HEVC, &encoder));
    encoder_.reset(encoder);
    check_written(heif_encoder_set_lossy_quality(encoder, request_.quality.value_or(kDefaultQuality)));
    check_written(
        heif_encoder_set_parameter(encoder, "x265:pools", std::to_string(worker_threads()).c_str()));
  }

  int start(int part) override { return request_.parts[index_ = part].data.height; }

  void write(Range, std::byte* pixels) override {
    const Description& part = request_.parts[index_];
    // Phones decode only 4:2:0.
    const char* const chroma = part.chroma == Chroma::full          ? "444"
                               : part.chroma == Chroma::half_across ? "422"
                                                                    : "420";
    check_written(heif_encoder_set_parameter(encoder_.get(), "chroma", chroma));
    const HeifImage image = make_heif_image(part, pixels);
    const HeifNclx nclx = nclx_for(part.colour);
    check_written(heif_image_set_nclx_color_profile(image.get(), nclx.get()));
    const std::unique_ptr<heif_encoding_options, decltype(&heif_encoding_options_free)> options(
        heif_encoding_options_alloc(), heif_encoding_options_free);
    options->output_nclx_profile = nclx.get();
    options->macOS_compatibility_workaround_no_nclx_profile = 0;
    heif_image_handle* handle = nullptr;
    check_written(
        heif_context_encode_image(context_.get(), image.get(), encoder_.get(), options.get(), &handle));
    const HeifHandle owner(handle, heif_image_handle_release);
    const auto& [exif, xmp] = std::tie(part.metadata.exif, part.metadata.xmp);
    if (!exif.empty())
      check_written(
          heif_context_add_exif_metadata(context_.get(), handle, exif.data(), static_cast<int>(exif.size())));
    if (!xmp.empty())
      check_written(
          heif_context_add_XMP_metadata(context_.get(), handle, xmp.data(), static_cast<int>(xmp.size())));
  }

  void finish() override {
    QuietFile file(request_.path);
    heif_writer writer{1, [](heif_context*, const void* bytes, std::size_t count, void* to) {
                         static_cast<QuietFile*>(to)->write(bytes, count);
                         return heif_error{heif_error_Ok, heif_suberror_Unspecified, ""};
                       }};
    check_written(heif_context_write(context_.get(), &writer, &file));
    file.close();
  }

 private:
  EncodeRequest request_;
  HeifContext context_ = make_heif_context();
  std::unique_ptr<heif_encoder, decltype(&heif_encoder_release)> encoder_{nullptr, heif_encoder_release};
  int index_ = 0;
};

}  // namespace

std::unique_ptr<Encoder> create_heif(EncodeRequest request) {
  return std::make_unique<HeifEncoder>(std::move(request));
}

}  // namespace pyrblur::io
