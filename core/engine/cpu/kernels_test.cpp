#include "core/engine/cpu/kernels.h"

#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include <cstring>
#include <set>

#include "core/engine/plan/disc.h"
#include "core/testing.h"
#include "core/testing_generators.h"

namespace pyrblur::cpu {
namespace {

using testing::between;
using testing::for_each_vector_target;
using testing::noise;
using testing::paint;
using testing::peak_error;

// Returns any filter that the definition in plan.h allows, with no regard to what the planners make.
AxisFilter arbitrary_filter(int input_length) {
  AxisFilter filter{input_length,  between(1, 70), static_cast<Edge>(between(0, 3)),
                    between(1, 5), between(1, 12), {between(-30, 8)}};
  const int first = filter.starts[0];
  for (int phase = between(1, 4); phase > 1; --phase)
    filter.starts.push_back(between(filter.starts.back(), first + filter.stride));
  const Image weights = noise({filter.taps * filter.phases(), 1, 1}, between(0, 999));
  filter.weights.assign(weights.row(0), weights.row(0) + weights.width());
  return filter;
}

RC_GTEST_PROP(Kernels, MixRowsMatchesItsReference, ()) {
  const int samples = between(1, 150);
  const Image inputs = noise({samples, between(1, 20), 1}, 1);
  const Image before = noise({samples, between(1, kBlockRows), 1}, 2);
  const Image weights = noise({inputs.height() * before.height(), 1, 1}, 3);
  const int indent = between(0, 1) * between(0, 20);
  const auto store = static_cast<Store>(between(0, 2));
  const Image expected = paint(before.shape(), [&](int x, int j, int) {
    double sum = store == Store::add ? before.row(j)[x] : 0;
    for (int k = 0; k < inputs.height(); ++k)
      sum += double{weights.row(0)[k * before.height() + j]} * inputs.row(k)[x];
    return sum;
  });

  for_each_vector_target([&] {
    Image padded({samples + indent, before.height(), 1});
    const View actual = padded.view().crop({indent, samples + indent}, {0, before.height()});
    ViewSink sink(actual);
    write_all(before, sink);
    std::vector<const float*> from(inputs.height());
    std::vector<float*> to(before.height());
    for (int k = 0; k < inputs.height(); ++k) from[k] = inputs.row(k);
    for (int j = 0; j < before.height(); ++j) to[j] = actual.row(j);
    mix_rows(from, weights.row(0), to, samples, store);
    RC_ASSERT(peak_error(actual, expected) < 1e-6);
  });
}

// Reaches convolve_row() and resample_rows() too, with every edge rule and both kinds of tile.
RC_GTEST_PROP(Kernels, AnyPlanMatchesItsReference, ()) {
  const Image image = noise({between(1, 70), between(1, 70), between(1, 9)}, 4);
  Plan plan;
  Shape shape = image.shape();
  for (int count = between(1, 3); count > 0; --count) {
    Pass pass{arbitrary_filter(shape.width), arbitrary_filter(shape.height)};
    shape = pass.output_shape(shape.channels);
    plan.passes.push_back(pass);
  }
  const Image expected = testing::run_reference(plan, image);
  for_each_vector_target([&] { RC_ASSERT(peak_error(cpu_backend().apply(plan, image), expected) < 3e-6); });
}

RC_GTEST_PROP(Kernels, DiscMatchesItsReference, ()) {
  const Image image = noise({between(1, 30), between(1, 30), between(1, 5)}, 5);
  const PoissonPlan plan =
      plan_poisson({between(2, 40) / 2.0, between(0, 9) * 1.0}, {image.width(), image.height()}, {});
  const Image level = cpu_backend().apply(plan.mip_chain, image);
  const Image expected = testing::sample_disc_reference(plan.disc, level);
  for_each_vector_target([&] {
    Image actual(image.shape());
    ViewSink sink(actual.view());
    cpu_backend().sample_disc(plan.disc, level, sink);
    RC_ASSERT(peak_error(actual, expected) < 3e-6);
  });
}

TEST(Kernels, TestsReachEachTargetOnce) {
  std::set<std::string> names;
  std::size_t calls = 0;
  for_each_vector_target([&] {
    names.insert(cpu_vector_target());
    ++calls;
  });
  EXPECT_EQ(names.size(), calls);
  EXPECT_TRUE(names.contains(cpu_vector_target()));
}

// Fails the test if the backend breaks the rules for a source that streams.
class StrictSource final : public RowSource {
 public:
  explicit StrictSource(ConstView image) : image_(image) {}
  Shape shape() const override { return image_.shape; }
  bool streams() const override { return true; }

  void hold(Range rows) override {
    EXPECT_TRUE(rows.first >= held_.first && rows.last >= held_.last && rows.last <= image_.shape.height);
    held_ = rows;
    most_held = std::max(most_held, rows.size());
  }

  const float* read(int y, Range columns, float* scratch) const override {
    if (y < held_.first || y >= held_.last) ADD_FAILURE() << "row " << y << " is not held";
    std::copy_n(image_.pixel(columns.first, y), columns.size() * image_.shape.channels, scratch);
    return scratch;
  }

  int most_held = 0;

 private:
  ConstView image_;
  Range held_;
};

// Adds, so that a pixel written twice or never comes out wrong.
class StrictSink final : public RowSink {
 public:
  explicit StrictSink(Shape shape) : image(Image::filled(shape, 0)) {}
  bool streams() const override { return true; }

  void begin(Range rows) override {
    EXPECT_EQ(rows.first, band_.last);
    band_ = rows;
  }

  void write(int y, Range columns, float* pixels) override {
    if (y < band_.first || y >= band_.last) ADD_FAILURE() << "row " << y << " is not in the band";
    for (int at = 0; at < columns.size() * image.channels(); ++at)
      image.pixel(columns.first, y)[at] += pixels[at];
  }

  Image image;

 private:
  Range band_;
};

TEST(Streaming, GivesTheSamePixelsFromAFewRows) {
  const Image image = noise({1501, 3001, 3}, 6);
  const PaperFilter quasi{find_analysis_filter("quasi"), find_synthesis_filter("quadratic")};
  for (const Edge edge : {Edge::mirror, Edge::clamp, Edge::wrap, Edge::zero}) {
    for (BlurSpec spec : {BlurSpec::gaussian(1.5), BlurSpec::gaussian(4), BlurSpec::gaussian(90),
                          BlurSpec{.sigma = {5, 5}, .filter = quasi}}) {
      spec.edge = {edge, edge};
      StrictSource source(image);
      StrictSink sink(image.shape());
      blur(cpu_backend(), spec, source, sink);
      const Image whole = blur(cpu_backend(), spec, image);
      for (int y = 0; y < image.height(); ++y) {
        ASSERT_EQ(std::memcmp(sink.image.row(y), whole.row(y), image.shape().row_samples() * sizeof(float)),
                  0)
            << y;
      }
      EXPECT_EQ(source.most_held,
                blur_work(cpu_backend(), spec, image.shape()).cost(image.channels()).source_rows);
      EXPECT_TRUE(edge == Edge::wrap || source.most_held < image.height() / 2);
    }
  }
}

}  // namespace
}  // namespace pyrblur::cpu
