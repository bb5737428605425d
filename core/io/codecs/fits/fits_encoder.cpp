#include <fmt/core.h>

#include "core/io/codecs/direct.h"
#include "core/io/codecs/file.h"
#include "core/io/codecs/fits/fits.h"
#include "core/io/codecs/samples.h"

namespace pyrblur::io {
namespace {

Bytes card(std::string_view text) { return fmt::format("{:<80}", text); }
Bytes card(std::string_view keyword, const auto& value) {
  return card(fmt::format("{:<8}= {:>20}", keyword, value));
}

// How a part is stored. Colour from elsewhere is laid out for OpenImageIO, since the standard has no colour.
FitsDetails choose_layout(const Description& part, const EncodeRequest& request) {
  const auto* source = part.details<FitsDetails>();
  FitsDetails layout = source != nullptr ? *source : FitsDetails();
  if (source == nullptr) layout.has_oiio_layout = part.channels.size() > 1;
  if (request.parts.size() > 1) layout.has_oiio_layout = false;
  if (request.strip) layout.cards = layout.headers_before = layout.headers_after = {};
  if (source != nullptr && part.keeps_sample_type && layout.sample.storage() == part.channels[0].storage)
    return layout;
  layout.sample = TiffSampleFormat::of(part.channels[0].storage);
  layout.scaling_cards = is_offset(layout.sample) ? card("BZERO", 1 << 15) : Bytes();
  return layout;
}

class FitsEncoder final : public Encoder {
 public:
  explicit FitsEncoder(EncodeRequest request)
      : request_(std::move(request)), file_(request_.path, File::Mode::write) {}

  int start(int index) override {
    part_ = &request_.parts[index];
    if (index == 0 || !joins_previous(index)) begin_unit(index);
    start_ = end_;
    end_ += layout_.sample.bytes_for(1UL * part_->data.width * part_->data.height * part_->channel_count());
    return 1;
  }

  void write(Range rows, std::byte* pixels) override {
    const int planes = layout_.has_oiio_layout ? 1 : part_->channel_count();
    const int count = part_->data.width * part_->channel_count() / planes;
    const std::size_t size = storage_bytes(part_->channels[0].storage);
    std::vector<std::byte> samples(count * size);
    std::vector<std::byte> row(layout_.sample.bytes_for(count));
    for (int plane = 0; plane < planes; ++plane) {
      file_.seek(start_ + ((plane + 1UL) * part_->data.height - rows.last) * row.size());
      for (int y = rows.size() - 1; y >= 0; --y) {
        copy_samples(pixels + y * part_->row_bytes() + plane * size, planes * size, samples.data(), size,
                     size, count);
        layout_.sample.pack(samples.data(), count, row.data());
        swap_fits_samples(layout_.sample, row, true);
        file_.write(row.data(), row.size());
      }
    }
  }

  void finish() override {
    if (!layout_.has_oiio_layout) pad();
    file_.write(layout_.headers_after);
    file_.close();
  }

 private:
  // The slices of a cube go back into one.
  bool joins_previous(int index) const {
    const Description& part = request_.parts[index];
    const Description& previous = request_.parts[index - 1];
    return part.details<FitsDetails>() != nullptr && part.native == previous.native &&
           part.data == previous.data && part.channels.size() == 1 && part.channels == previous.channels;
  }

  void pad() {
    file_.seek(end_);
    file_.write(Bytes(whole_fits_blocks(end_) - end_, '\0'));
  }

  void begin_unit(int index) {
    layout_ = choose_layout(*part_, request_);
    int end = index + 1;
    while (end < std::ssize(request_.parts) && joins_previous(end)) ++end;
    const int planes = part_->channel_count() * (end - index);
    std::vector<int> axes{part_->data.width, part_->data.height};
    if (planes > 1) axes.insert(layout_.has_oiio_layout ? axes.begin() : axes.end(), planes);

    const TiffSampleFormat& sample = layout_.sample;
    const bool is_primary = index == 0 && layout_.headers_before.empty();
    Bytes header = is_primary ? card("SIMPLE", "T") : card("XTENSION= 'IMAGE   '");
    header += card("BITPIX", sample.kind == TiffSampleFormat::Kind::real ? -sample.bits : sample.bits);
    header += card("NAXIS", axes.size());
    for (std::size_t axis = 0; axis < axes.size(); ++axis)
      header += card(fmt::format("NAXIS{}", axis + 1), axes[axis]);
    if (!is_primary) header += card("PCOUNT", 0) + card("GCOUNT", 1);
    if (is_primary && (end < std::ssize(request_.parts) || !layout_.headers_after.empty()))
      header += card("EXTEND", "T");
    header += layout_.scaling_cards + layout_.cards + card("END");
    header.resize(whole_fits_blocks(header.size()), ' ');
    if (layout_.has_oiio_layout) header.append(sample.bytes_for(1UL * part_->data.width * planes), '\0');
    pad();
    file_.write(layout_.headers_before + header);
    end_ = file_.position();
  }

  EncodeRequest request_;
  File file_;
  const Description* part_ = nullptr;
  FitsDetails layout_;
  std::uint64_t start_ = 0;  // of the part's samples
  std::uint64_t end_ = 0;
};

}  // namespace

std::unique_ptr<Encoder> create_fits(EncodeRequest request) {
  return std::make_unique<FitsEncoder>(std::move(request));
}

}  // namespace pyrblur::io
