#include "core/io/write/upright.h"

#include "core/io/codecs/samples.h"
#include "core/parallel.h"

namespace pyrblur::io {
namespace {

// Describes what an EXIF orientation does to the stored pixels: first the flips, then the transposition.
struct Turn {
  explicit Turn(int orientation)
      : mirror_x(orientation == 2 || orientation == 3 || orientation >= 7),
        mirror_y(orientation == 3 || orientation == 4 || orientation == 6 || orientation == 7),
        transpose(orientation >= 5) {}
  bool mirror_x;
  bool mirror_y;
  bool transpose;
};

class UprightEncoder final : public Encoder {
 public:
  UprightEncoder(std::unique_ptr<Encoder> inner, std::vector<Description> parts,
                 std::vector<int> orientations)
      : inner_(std::move(inner)), parts_(std::move(parts)), orientations_(std::move(orientations)) {}

  int start(int part) override {
    part_ = part;
    const int block_rows = inner_->start(part);
    return orientations_[part] == 1 ? block_rows : parts_[part].data.height;
  }

  void write(Range rows, std::byte* pixels) override {
    if (orientations_[part_] == 1) return inner_->write(rows, pixels);
    const Description& part = parts_[part_];
    const Turn turn(orientations_[part_]);
    const auto size = static_cast<std::ptrdiff_t>(part.pixel_bytes());
    const auto stride = static_cast<std::ptrdiff_t>(part.row_bytes());
    const std::byte* corner =
        pixels + (turn.mirror_x ? stride - size : 0) + (turn.mirror_y ? (rows.last - 1) * stride : 0);
    std::ptrdiff_t across = turn.mirror_x ? -size : size;
    std::ptrdiff_t down = turn.mirror_y ? -stride : stride;
    Shape shape{part.data.width, part.data.height, part.channel_count()};
    if (turn.transpose) {
      std::swap(across, down);
      std::swap(shape.width, shape.height);
    }
    const auto turned = std::make_unique_for_overwrite<std::byte[]>(part.image_bytes());
    for_each_row(shape, [&](int y) {
      copy_samples(corner + y * down, across, turned.get() + y * size * shape.width, size, size, shape.width);
    });
    inner_->write({0, shape.height}, turned.get());
  }

  void finish() override {
    inner_->finish();
    warnings = inner_->warnings;
  }

 private:
  std::unique_ptr<Encoder> inner_;
  std::vector<Description> parts_;
  std::vector<int> orientations_;
  int part_ = 0;
};

}  // namespace

Description turned_upright(Description part, int orientation) {
  const Turn turn(orientation);
  Window& data = part.data;
  const Window& display = part.display;
  if (turn.mirror_x) data.x = 2 * display.x + display.width - data.x - data.width;
  if (turn.mirror_y) data.y = 2 * display.y + display.height - data.y - data.height;
  if (!turn.transpose) return part;
  for (Window* window : {&part.data, &part.display})
    *window = {window->y, window->x, window->height, window->width};
  if (auto& dots = part.metadata.dots_per_inch) std::swap((*dots)[0], (*dots)[1]);
  return part;
}

std::unique_ptr<Encoder> turning_upright(std::unique_ptr<Encoder> encoder, std::vector<Description> parts,
                                         std::vector<int> orientations) {
  return std::make_unique<UprightEncoder>(std::move(encoder), std::move(parts), std::move(orientations));
}

}  // namespace pyrblur::io
