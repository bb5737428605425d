#include "core/io/codecs/tiff/tiff_masks.h"

#include <utility>

#include "core/image/convert.h"
#include "core/io/codecs/samples.h"
#include "core/io/codecs/tiff/tiff.h"

namespace pyrblur::io {
namespace {

bool is_mask_of(const Description& mask, const Description& picture) {
  return mask.details<TiffDetails>()->is_mask && mask.data == picture.data && mask.pixel_bytes() == 1 &&
         !picture.is_cmyk && !picture.details<TiffDetails>()->is_mask;
}

class MaskJoiner final : public Decoder {
 public:
  MaskJoiner(std::unique_ptr<Decoder> pictures, std::unique_ptr<Decoder> masks)
      : pictures_(std::move(pictures)), masks_(std::move(masks)) {
    warnings = pictures_->warnings;
    end = pictures_->end;
    const std::vector<Description>& pages = pictures_->parts;
    for (std::size_t page = 0; page < pages.size(); ++page) {
      pages_.push_back(static_cast<int>(page));
      Description& part = parts.emplace_back(pages[page]);
      if (page + 1 == pages.size() || !is_mask_of(pages[page + 1], part)) continue;
      const Description& mask = pages[++page];
      part.decoder_bytes +=
          mask.decoder_bytes + mask.row_bytes() * mask.block_rows + part.row_bytes() * part.block_rows;
      part.channels.push_back({std::string(kMaskChannel), part.channels[0].storage});
    }
  }

  void start(int part) override {
    part_ = part;
    pictures_->start(pages_[part]);
    if (parts[part].mask_channel() >= 0) masks_->start(pages_[part] + 1);
    held_ = {};
  }

  void read(Range rows, std::byte* pixels) override {
    const Description& part = parts[part_];
    if (part.mask_channel() < 0) return pictures_->read(rows, pixels);
    const Description& page = pictures_->parts[pages_[part_]];
    const std::size_t size = page.pixel_bytes();
    const std::size_t stride = part.pixel_bytes();
    plain_.resize(page.row_bytes() * rows.size());
    pictures_->read(rows, plain_.data());
    std::array<std::array<std::byte, sizeof(float)>, 2> marks{};
    float one = 1;
    PixelEncoder({to_sample_type(part.channels[0].storage), 1}).encode(&one, 0, {0, 1}, marks[1].data());
    for (int y = rows.first; y < rows.last; ++y, pixels += part.row_bytes()) {
      copy_samples(&plain_[(y - rows.first) * page.row_bytes()], size, pixels, stride, size, part.data.width);
      const std::byte* const mask = mask_row(y);
      for (int x = 0; x < part.data.width; ++x)
        std::memcpy(pixels + x * stride + size, marks[mask[x] != std::byte{} ? 1 : 0].data(), stride - size);
    }
  }

 private:
  const std::byte* mask_row(int y) {
    const Description& mask = masks_->parts[pages_[part_] + 1];
    if (y == held_.last) {
      held_ = {y, std::min(y + mask.block_rows, mask.data.height)};
      mask_rows_.resize(mask.row_bytes() * held_.size());
      masks_->read(held_, mask_rows_.data());
    }
    return &mask_rows_[(y - held_.first) * mask.row_bytes()];
  }

  std::unique_ptr<Decoder> pictures_;
  std::unique_ptr<Decoder> masks_;
  std::vector<int> pages_;  // of each part
  int part_ = 0;
  std::vector<std::byte> plain_;
  std::vector<std::byte> mask_rows_;
  Range held_;
};

class MaskSplitter final : public Encoder {
 public:
  MaskSplitter(EncodeRequest request,
               const std::function<std::unique_ptr<Encoder>(EncodeRequest)>& create_pages)
      : parts_(std::exchange(request.parts, {})) {
    for (const Description& part : parts_) {
      request.parts.push_back(part);
      if (part.mask_channel() < 0) continue;
      request.parts.back().channels.pop_back();
      request.parts.push_back(
          {.data = part.data, .display = part.display, .channels = {{std::string(kMaskChannel)}}});
    }
    pages_ = create_pages(std::move(request));
  }

  int start(int part) override {
    part_ = &parts_[part];
    mask_.clear();
    return pages_->start(next_page_++);
  }

  void write(Range rows, std::byte* pixels) override {
    if (part_->mask_channel() < 0) return pages_->write(rows, pixels);
    const std::size_t size = part_->offset_of(part_->mask_channel());
    const std::size_t stride = part_->pixel_bytes();
    for (std::size_t at = 0; at < 1UL * rows.size() * part_->data.width; ++at) {
      const std::byte* const pixel = pixels + at * stride;
      const bool is_valid =
          std::any_of(pixel + size, pixel + stride, [](std::byte byte) { return byte != std::byte{}; });
      mask_.push_back(is_valid ? std::byte{UINT8_MAX} : std::byte{});
      std::memmove(pixels + at * size, pixel, size);
    }
    pages_->write(rows, pixels);
    if (rows.last < part_->data.height) return;
    pages_->start(next_page_++);
    pages_->write({0, rows.last}, mask_.data());
  }

  void finish() override {
    pages_->finish();
    warnings = pages_->warnings;
  }

 private:
  std::vector<Description> parts_;
  std::unique_ptr<Encoder> pages_;
  const Description* part_ = nullptr;
  int next_page_ = 0;
  std::vector<std::byte> mask_;
};

}  // namespace

std::unique_ptr<Decoder> joining_masks(const std::function<std::unique_ptr<Decoder>()>& open_pages) {
  std::unique_ptr<Decoder> pictures = open_pages();
  const auto& pages = pictures->parts;
  const auto has_mask = [](const Description& picture, const Description& next) {
    return is_mask_of(next, picture);
  };
  if (std::adjacent_find(pages.begin(), pages.end(), has_mask) == pages.end()) return pictures;
  return std::make_unique<MaskJoiner>(std::move(pictures), open_pages());
}

std::unique_ptr<Encoder> splitting_masks(
    EncodeRequest request, const std::function<std::unique_ptr<Encoder>(EncodeRequest)>& create_pages) {
  const auto has_mask = [](const Description& part) { return part.mask_channel() >= 0; };
  if (std::none_of(request.parts.begin(), request.parts.end(), has_mask))
    return create_pages(std::move(request));
  return std::make_unique<MaskSplitter>(std::move(request), create_pages);
}

}  // namespace pyrblur::io
