#include "core/graph/views.h"

#include <algorithm>
#include <numeric>

#include "core/image/adaptors.h"
#include "core/image/orientation.h"
#include "core/image/reframe.h"

namespace pyrblur::graph {
namespace {

class ReframeNode final : public Node {
 public:
  ReframeNode(const NodePtr& source, Window area) : Node(source->picture, area, {{source}}) {}

  Delivery delivery() const override {
    const Delivery inner = input().delivery();
    if (inner > Delivery::random_access) return Delivery::in_order;
    return overlap(window, overlap(input().window, picture.data)) == window ? inner : Delivery::random_access;
  }
  std::shared_ptr<RowSource> open() override {
    return reframed_rows(input().open(), input().window, picture.data, window);
  }
  bool is_view() const override { return true; }
};

// Says which pixel of an image each pixel of another comes from. An index of -1 stands for zeros.
struct PixelLookup {
  std::vector<int> for_column;
  std::vector<int> for_row;
  // If the axes are swapped, `for_column` holds the source's rows, and `for_row` holds the source's columns.
  bool swaps_axes = false;

  void gather(ConstView image, int y, Range columns, float* pixels) const {
    const int channels = image.shape.channels;
    for (int x = columns.first; x < columns.last; ++x, pixels += channels) {
      const int first = for_column[x];
      const int second = for_row[y];
      if (first < 0 || second < 0) {
        std::fill_n(pixels, channels, 0.0F);
      } else {
        std::copy_n(swaps_axes ? image.pixel(second, first) : image.pixel(first, second), channels, pixels);
      }
    }
  }
};

class GatherNode final : public Node {
 public:
  // The tables are made when the node is opened, because a long picture's must count against the memory
  // limit.
  GatherNode(NodePtr source, Picture description, Window area, std::function<PixelLookup()> make_lookup)
      : Node(std::move(description), area, {{std::move(source), Link::Access::whole}}),
        make_lookup_(std::move(make_lookup)) {}

  Delivery delivery() const override { return Delivery::random_access; }
  Cost cost(int /*held_rows*/) const override { return {sizeof(int) * (1UL * window.width + window.height)}; }
  std::shared_ptr<RowSource> open() override {
    const std::shared_ptr<RowSource> source = input().open();
    return std::make_shared<ComputedSource>(
        shape(), [source, image = source->whole().value(), lookup = make_lookup_()](
                     int y, Range columns, float* pixels) { lookup.gather(image, y, columns, pixels); });
  }

 private:
  std::function<PixelLookup()> make_lookup_;
};

std::vector<int> counting(int length, bool backwards) {
  std::vector<int> indices(length);
  std::iota(indices.begin(), indices.end(), 0);
  if (backwards) std::reverse(indices.begin(), indices.end());
  return indices;
}

// `is_mirrored` is along the axes of `window`, which is that of the result.
NodePtr turned(const NodePtr& node, Picture picture, Window window, PerAxis<bool> is_mirrored,
               bool swaps_axes) {
  return std::make_shared<GatherNode>(node, std::move(picture), window, [=] {
    return PixelLookup{counting(window.width, is_mirrored.x), counting(window.height, is_mirrored.y),
                       swaps_axes};
  });
}

Picture as_read(const PictureInput& file, int part) {
  Picture picture = file.parts()[part];
  picture.may_hold_invalid = picture.is_float || picture.has_no_data;
  // The notes describe the file that was read, and would be untrue of a result.
  picture.notes.clear();
  return picture;
}

}  // namespace

ReadNode::ReadNode(PictureInput& file, int part)
    : Node(as_read(file, part), file.parts()[part].data), file_(file), part_(part) {}

const NodePtr& without_labels(const NodePtr& node) {
  const NodePtr* found = &node;
  while (dynamic_cast<const RelabelNode*>(found->get()) != nullptr) found = &(*found)->inputs[0].node;
  return *found;
}

NodePtr reframed(const NodePtr& node, const Window& window) {
  if (window == node->window && overlap(window, node->picture.data) == window) return node;
  return std::make_shared<ReframeNode>(node, window);
}

NodePtr nearest(const NodePtr& node, const Window& window, const Placement& placement) {
  Picture picture = node->picture;
  picture.data = window;
  const Window from = overlap(node->window, node->picture.data);
  const PerAxis<bool> is_mirrored = mirrored_axes(picture.orientation);
  return std::make_shared<GatherNode>(reframed(node, from), std::move(picture), window, [=] {
    const auto inside = [](int index, int length) { return within({0, length}, index) ? index : -1; };
    PixelLookup lookup;
    for (int x = 0; x < window.width; ++x)
      lookup.for_column.push_back(
          inside(placement.nearest_x(window.x + x, is_mirrored.x) - from.x, from.width));
    for (int y = 0; y < window.height; ++y)
      lookup.for_row.push_back(
          inside(placement.nearest_y(window.y + y, is_mirrored.y) - from.y, from.height));
    return lookup;
  });
}

NodePtr upright(const NodePtr& node) {
  const int orientation = node->picture.orientation;
  if (orientation == 1) return node;
  const auto [width, height] = to_stored_axes<int>({node->window.width, node->window.height}, orientation);
  Picture picture = node->picture;
  picture.orientation = 1;
  picture.data = picture.display = {0, 0, width, height};
  return turned(node, picture, picture.data, to_stored_axes(mirrored_axes(orientation), orientation),
                is_transposed(orientation));
}

NodePtr as_stored(const NodePtr& node, const Picture& picture, const Window& window) {
  Picture result = computed(picture);
  result.may_hold_invalid = node->picture.may_hold_invalid;
  if (picture.orientation == 1) return std::make_shared<RelabelNode>(node, std::move(result), window);
  return turned(node, std::move(result), window, mirrored_axes(picture.orientation),
                is_transposed(picture.orientation));
}

}  // namespace pyrblur::graph
