#include <algorithm>
#include <utility>

#include "core/io/codecs/direct.h"
#include "core/io/codecs/file.h"
#include "core/io/codecs/jpeg/jpeg.h"

namespace pyrblur::io {
namespace {

// One pass over the file.
struct Pass {
  JpegErrors errors;
  jpeg_decompress_struct jpeg{.err = &errors};

  Pass() { jpeg_create_decompress(&jpeg); }
  Pass(const Pass&) = delete;
  Pass& operator=(const Pass&) = delete;
  ~Pass() { jpeg_destroy_decompress(&jpeg); }
};

std::vector<JpegDetails::Component> components_of(const jpeg_decompress_struct& jpeg) {
  std::vector<JpegDetails::Component> components;
  for (int c = 0; c < jpeg.num_components; ++c) {
    const jpeg_component_info& info = jpeg.comp_info[c];
    if (info.quant_tbl_no >= NUM_QUANT_TBLS || jpeg.quant_tbl_ptrs[info.quant_tbl_no] == nullptr) return {};
    components.push_back({info.h_samp_factor, info.v_samp_factor, info.quant_tbl_no});
    std::copy_n(jpeg.quant_tbl_ptrs[info.quant_tbl_no]->quantval, DCTSIZE2, components.back().steps.begin());
  }
  return components;
}

Chroma chroma_of(const jpeg_decompress_struct& jpeg) {
  if (jpeg.num_components != 3) return Chroma::unspecified;
  const bool is_halved_across = jpeg.comp_info[1].h_samp_factor < jpeg.max_h_samp_factor;
  const bool is_halved_down = jpeg.comp_info[1].v_samp_factor < jpeg.max_v_samp_factor;
  return !is_halved_across ? Chroma::full : is_halved_down ? Chroma::half_both : Chroma::half_across;
}

// Whether the scans so far have brought every bit of every component.
bool has_all_scans(const jpeg_decompress_struct& jpeg) {
  for (int c = 0; c < jpeg.num_components; ++c) {
    if (jpeg.comp_info[c].quant_table == nullptr) return false;
    if (jpeg.coef_bits != nullptr &&
        std::count(jpeg.coef_bits[c], jpeg.coef_bits[c] + DCTSIZE2, 0) < DCTSIZE2)
      return false;
  }
  return true;
}

class JpegDecoder final : public Decoder {
 public:
  JpegDecoder(const std::string& path, std::uint64_t origin)
      : file_(path, File::Mode::read), origin_(origin) {
    jpeg_decompress_struct& jpeg = read_header();
    if (jpeg.out_color_space == JCS_UNKNOWN) throw Error("the JPEG is neither grey, RGB nor CMYK");
    const auto details = std::make_shared<JpegDetails>();
    Description& part = parts.emplace_back();
    part.set_size(static_cast<int>(jpeg.image_width), static_cast<int>(jpeg.image_height));
    part.channels = plain_channels(jpeg.num_components, Storage::u8);
    part.is_cmyk = jpeg.out_color_space == JCS_CMYK;
    part.is_lossy = true;
    part.chroma = chroma_of(jpeg);
    if (part.is_cmyk) part.channels[3] = {"K"};
    if (jpeg_has_multiple_scans(&jpeg) != FALSE) part.decoder_bytes = part.image_bytes() * sizeof(JCOEF);
    read_jpeg_markers(jpeg, part, *details);
    if (!part.is_cmyk) details->components = components_of(jpeg);
    details->space = jpeg.jpeg_color_space;
    if (jpeg.progressive_mode != FALSE) part.compression = "progressive";
    part.native = details;
  }

  void start(int) override {
    if (is_started_) read_header();
  }

  void read(Range rows, std::byte* pixels) override {
    jpeg_decompress_struct& jpeg = pass_->jpeg;
    if (!std::exchange(is_started_, true)) jpeg_start_decompress(&jpeg);
    std::vector<JSAMPROW> pointers = row_pointers(parts[0], rows, pixels);
    for (std::size_t done = 0; done < pointers.size();) {
      done += jpeg_read_scanlines(&jpeg, &pointers[done], pointers.size() - done);
    }
    // Adobe stores the paper that is left rather than the ink.
    if (parts[0].is_cmyk && jpeg.saw_Adobe_marker != FALSE) {
      std::transform(pixels, pixels + parts[0].row_bytes() * rows.size(), pixels, std::bit_not());
    }
    if (rows.last == parts[0].data.height) finish();
  }

 private:
  void finish() {
    // Some cameras pad a scan with a few bytes.
    constexpr int kUsualPadding = 32;
    auto& [errors, jpeg] = *pass_;
    const bool is_complete = has_all_scans(jpeg);
    jpeg_finish_decompress(&jpeg);
    if (errors.has_ended_early && !is_complete) throw_truncated();
    if (errors.stray_bytes > kUsualPadding) {
      warnings.push_back(std::to_string(errors.stray_bytes) +
                         " bytes follow its pixels; they are padding, or else the picture is damaged");
    }
  }

  jpeg_decompress_struct& read_header() {
    is_started_ = false;
    jpeg_decompress_struct& jpeg = pass_.emplace().jpeg;
    file_.seek(origin_);
    jpeg_stdio_src(&jpeg, file_.handle());
    keep_jpeg_markers(jpeg);
    jpeg_read_header(&jpeg, TRUE);
    return jpeg;
  }

  File file_;
  std::uint64_t origin_;
  std::optional<Pass> pass_;
  bool is_started_ = false;
};

}  // namespace

std::unique_ptr<Decoder> open_jpeg(const std::string& path, std::uint64_t origin) {
  return std::make_unique<JpegDecoder>(path, origin);
}

}  // namespace pyrblur::io
