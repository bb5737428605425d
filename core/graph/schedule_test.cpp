#include "core/graph/schedule.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <atomic>

#include "core/graph/filter.h"
#include "core/graph/pointwise.h"
#include "core/graph/views.h"
#include "core/ops/blur/blur.h"
#include "core/testing.h"

namespace pyrblur::graph {
namespace {

constexpr Shape kSmall{90, 70, 1};
// This is several bands tall, so a stream that is held whole can be told from one that is not.
constexpr Shape kTall{2048, 4000, 1};

// Stands for a decoder. It counts how often it is opened, and notes any row that is read out of turn.
class StreamNode final : public Node {
 public:
  explicit StreamNode(ConstView image)
      : Node(describe(image.shape), {0, 0, image.shape.width, image.shape.height}), image_(image) {}

  Delivery delivery() const override { return Delivery::in_order; }
  Cost cost(int held_rows) const override {
    return {Shape{window.width, std::min(held_rows, window.height), 1}.float_bytes()};
  }
  std::shared_ptr<RowSource> open() override {
    ++times_opened;
    return std::make_shared<Source>(*this);
  }

  int times_opened = 0;
  int most_rows_held = 0;
  std::atomic<bool> was_misread = false;

 private:
  class Source final : public RowSource {
   public:
    explicit Source(StreamNode& node) : node_(node) {}
    Shape shape() const override { return node_.image_.shape; }
    bool streams() const override { return true; }
    void hold(Range rows) override {
      if (rows.first < held_.first) node_.was_misread = true;
      node_.most_rows_held = std::max(node_.most_rows_held, rows.size());
      held_ = rows;
    }
    const float* read(int y, Range columns, float* /*scratch*/) const override {
      if (y < held_.first || y >= held_.last) node_.was_misread = true;
      return node_.image_.pixel(columns.first, y);
    }

   private:
    StreamNode& node_;
    Range held_{0, 0};
  };

  static Picture describe(Shape shape) {
    const Window area{0, 0, shape.width, shape.height};
    Picture description{area, area};
    description.set_only_layer(1, false);
    return description;
  }

  ConstView image_;
};

NodePtr gaussian_node(const NodePtr& source, double sigma) {
  return filter(source, blur_work(cpu_backend(), BlurSpec::gaussian(sigma), source->shape()));
}

NodePtr difference_node(const NodePtr& first, const NodePtr& second) {
  return pointwise(first, second, first->picture, [](const PixelRun& run) {
    for (int x = 0; x < run.count(); ++x) run.result[x] = run.first[x] - run.second[x];
  });
}

Image written(const Schedule& schedule, std::size_t root, Shape shape) {
  Image image(shape);
  ViewSink sink(image.view());
  schedule.write(root, sink);
  return image;
}

Image gaussian_image(ConstView image, double sigma) {
  return blur(cpu_backend(), BlurSpec::gaussian(sigma), image);
}

TEST(Schedule, ConsumersThatKeepPaceShareOneStream) {
  const Image image = testing::noise(kTall, 1);
  const auto stream = std::make_shared<StreamNode>(image);
  const Schedule schedule({difference_node(gaussian_node(stream, 2), gaussian_node(stream, 9))});
  const Image narrow = gaussian_image(image, 2);
  const Image wide = gaussian_image(image, 9);
  const Image expected = testing::paint(kTall, [&](int x, int y, int /*channel*/) {
    return *ConstView(narrow).pixel(x, y) - *ConstView(wide).pixel(x, y);
  });

  EXPECT_LT(testing::peak_error(written(schedule, 0, kTall), expected), 1e-5);
  EXPECT_EQ(stream->times_opened, 1);
  EXPECT_FALSE(stream->was_misread);
  EXPECT_LT(stream->most_rows_held, kTall.height);
}

TEST(Schedule, WorkThatTwoRootsShareIsDoneOnceAndCounted) {
  const Image image = testing::noise(kSmall, 2);
  const auto stream = std::make_shared<StreamNode>(image);
  const NodePtr trunk = gaussian_node(stream, 2);
  const Schedule schedule({gaussian_node(trunk, 1), gaussian_node(trunk, 20)});
  const Image shared = gaussian_image(image, 2);

  EXPECT_GE(schedule.peak_bytes(), kSmall.float_bytes());
  EXPECT_LT(testing::peak_error(written(schedule, 0, kSmall), gaussian_image(shared, 1)), 1e-5);
  EXPECT_LT(testing::peak_error(written(schedule, 1, kSmall), gaussian_image(shared, 20)), 1e-5);
  EXPECT_EQ(stream->times_opened, 1);
  EXPECT_FALSE(stream->was_misread);
}

TEST(Schedule, ConsumersOfAGatheredPictureShareOneCopy) {
  const Image image = testing::noise(kTall, 5);
  const auto stream = std::make_shared<StreamNode>(image);
  const NodePtr gathered = nearest(stream, stream->window, Placement());
  const Schedule schedule({difference_node(gathered, gathered)});

  EXPECT_EQ(testing::sum(written(schedule, 0, kTall)), 0);
  EXPECT_EQ(stream->times_opened, 1);
  EXPECT_LT(stream->most_rows_held, kTall.height);
}

TEST(Schedule, PlansInARowAreJoined) {
  const Image image = testing::noise(kSmall, 3);
  const auto stream = std::make_shared<StreamNode>(image);
  const NodePtr root = gaussian_node(gaussian_node(stream, 3), 4);
  const Schedule schedule({root});

  EXPECT_EQ(root->inputs[0].node, stream);
  EXPECT_LT(testing::peak_error(written(schedule, 0, kSmall), testing::true_gaussian(image, {5, 5})), 1e-3);
}

TEST(Schedule, DrawingGetsTheWholeImageAndIsCounted) {
  const Image image = testing::noise(kSmall, 4);
  constexpr std::size_t kOwnBytes = std::size_t{1} << 30;
  const Schedule schedule(
      {draw(std::make_shared<StreamNode>(image), kOwnBytes, [](ConstView whole, RowSink& sink) {
        ViewSource rows(whole);
        drain(start_copy(rows, sink));
      })});

  EXPECT_GE(schedule.peak_bytes(), kOwnBytes + kSmall.float_bytes());
  EXPECT_EQ(testing::peak_error(written(schedule, 0, kSmall), image), 0);
}

}  // namespace
}  // namespace pyrblur::graph
