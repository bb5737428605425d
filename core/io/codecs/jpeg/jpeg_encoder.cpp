#include <algorithm>
#include <cmath>

#include "core/io/codecs/direct.h"
#include "core/io/codecs/file.h"
#include "core/io/codecs/jpeg/jpeg.h"

namespace pyrblur::io {
namespace {

constexpr int kDefaultQuality = 95;
// From here up, halving the colour's resolution would lose more than the quantisation does.
constexpr int kFullChromaQuality = 90;

void set_coding(jpeg_compress_struct& jpeg, Chroma chroma, const JpegDetails* source,
                std::optional<int> quality) {
  jpeg_set_quality(&jpeg, quality.value_or(kDefaultQuality), TRUE);
  if (source == nullptr || std::ssize(source->components) != jpeg.input_components) {
    if (chroma == Chroma::unspecified)
      chroma = quality.value_or(kDefaultQuality) >= kFullChromaQuality ? Chroma::full : Chroma::half_both;
    if (jpeg.input_components == 1) chroma = Chroma::full;
    jpeg.comp_info[0].h_samp_factor = chroma == Chroma::full ? 1 : 2;
    jpeg.comp_info[0].v_samp_factor = chroma == Chroma::half_both ? 2 : 1;
    return;
  }
  jpeg_set_colorspace(&jpeg, source->space);
  for (int c = 0; c < jpeg.num_components; ++c) {
    const JpegDetails::Component& component = source->components[c];
    jpeg.comp_info[c].h_samp_factor = component.columns;
    jpeg.comp_info[c].v_samp_factor = component.rows;
    if (quality) continue;
    jpeg.comp_info[c].quant_tbl_no = component.table;
    jpeg_add_quant_table(&jpeg, component.table, component.steps.data(), 100, FALSE);
  }
}

void set_density(jpeg_compress_struct& jpeg, const Description& part, const JpegDetails* source) {
  const auto field = [](double value) {
    return static_cast<UINT16>(std::fmin(std::fmax(std::round(value), 1), 65535));
  };
  if (const auto& dots = part.metadata.dots_per_inch) {
    jpeg.density_unit = 1;
    jpeg.X_density = field((*dots)[0]);
    jpeg.Y_density = field((*dots)[1]);
  } else if (source != nullptr) {
    jpeg.X_density = source->aspect[0];
    jpeg.Y_density = source->aspect[1];
  }
}

class JpegEncoder final : public Encoder {
 public:
  explicit JpegEncoder(EncodeRequest request)
      : request_(std::move(request)),
        file_(request_.path, request_.appends ? File::Mode::append : File::Mode::write) {
    jpeg_create_compress(&jpeg_);
  }
  JpegEncoder(const JpegEncoder&) = delete;
  JpegEncoder& operator=(const JpegEncoder&) = delete;
  ~JpegEncoder() override { jpeg_destroy_compress(&jpeg_); }

  int start(int) override {
    const Description& part = request_.parts[0];
    const auto* source = part.details<JpegDetails>();
    jpeg_stdio_dest(&jpeg_, file_.handle());
    jpeg_.image_width = part.data.width;
    jpeg_.image_height = part.data.height;
    jpeg_.input_components = part.channel_count();
    jpeg_.in_color_space = part.channels.size() == 1 ? JCS_GRAYSCALE : JCS_RGB;
    jpeg_set_defaults(&jpeg_);
    set_coding(jpeg_, part.chroma, source, request_.quality);
    set_density(jpeg_, part, source);
    if (part.compression == "progressive") jpeg_simple_progression(&jpeg_);
    jpeg_start_compress(&jpeg_, TRUE);
    write_jpeg_markers(jpeg_, part, request_.strip);
    return 1;
  }

  void write(Range rows, std::byte* pixels) override {
    std::vector<JSAMPROW> pointers = row_pointers(request_.parts[0], rows, pixels);
    jpeg_write_scanlines(&jpeg_, pointers.data(), pointers.size());
  }

  void finish() override {
    jpeg_finish_compress(&jpeg_);
    file_.close();
  }

 private:
  EncodeRequest request_;
  File file_;
  JpegErrors errors_;
  jpeg_compress_struct jpeg_{.err = &errors_};
};

}  // namespace

std::unique_ptr<Encoder> create_jpeg(EncodeRequest request) {
  return std::make_unique<JpegEncoder>(std::move(request));
}

}  // namespace pyrblur::io
