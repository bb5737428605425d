#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include <algorithm>
#include <limits>

#include "core/engine/plan/disc.h"
#include "core/testing.h"
#include "gpu/image_backend.h"
#include "gpu/merged_taps.h"
#include "gpu/testing.h"

namespace pyrblur::gpu {
namespace {

using testing::minimum;
using testing::noise;
using testing::peak_error;
using testing::run_reference;

constexpr double kRounding = 3e-6;
constexpr Edge kEdges[] = {Edge::mirror, Edge::clamp, Edge::wrap, Edge::zero};

struct Profile {
  const char* name;
  Api api;
  void (*alter)(Limits&);
};

void PrintTo(const Profile& profile, std::ostream* out) { *out << profile.name; }

const Profile kProfiles[] = {
    {"Desktop", Api::desktop, [](Limits&) {}},
    {"WithoutCompute", Api::desktop, [](Limits& limits) { limits.compute = false; }},
    {"Embedded", Api::embedded, [](Limits&) {}},
    {"WithoutFiltering", Api::embedded, [](Limits& limits) { limits.linear_filtering = false; }},
    {"SmallTextures", Api::desktop, [](Limits& limits) { limits.max_side = 32; }},
    {"LittleMemory", Api::embedded, [](Limits& limits) { limits.memory = 60'000; }},
    {"ShortDraws", Api::desktop, [](Limits& limits) { limits.fetches_per_draw = 4000; }},
};

class Gl : public ::testing::TestWithParam<Profile> {
 protected:
  Gl() { GetParam().alter(device.claimed); }

  double tolerance(const Plan& plan) const {
    const bool merges = plan.direct && !device.claimed.compute && device.claimed.linear_filtering;
    return merges ? 2 * kMergeTolerance : kRounding;
  }

  AlteredDevice device{GetParam().api};
  const std::unique_ptr<ImageBackend> backend = device.backend();
};

INSTANTIATE_TEST_SUITE_P(, Gl, ::testing::ValuesIn(kProfiles), ::testing::PrintToStringParamName());

int pick(int low, int high) { return *rc::gen::resize(rc::kNominalSize, rc::gen::inRange(low, high + 1)); }
Edge pick_edge() { return kEdges[pick(0, 3)]; }
int pick_side() { return pick(0, 3) == 0 ? pick(1, 3) : pick(4, 40); }
Image pick_image() { return noise({pick_side(), pick_side(), pick(1, 6)}, pick(0, 1000)); }

// Returns either a kernel that has a bilinear form or an arbitrary one, placed anywhere.
AxisFilter pick_filter(int length) {
  const std::vector<AxisFilter> papers{
      {.stride = 2, .taps = 2, .weights = {0.5, 0.5}},
      {.stride = 2, .taps = 5, .weights = {0, 0.25, 0.25, 0.25, 0.25}},
      {.stride = 2, .taps = 4, .weights = {0.125, 0.375, 0.375, 0.125}},
      {.stride = 1, .taps = 3, .weights = {0.5, 1, 0.5}},
      {.stride = 2, .taps = 5, .weights = {1, 4, 6, 4, 1}},
      {.taps = 2, .starts = {0, 1}, .weights = {0.25, 0.75, 0.75, 0.25}},
      {.taps = 3, .starts = {0, 0}, .weights = {0.125, 0.75, 0.125, 0, 0.5, 0.5}},
      {.taps = 3, .starts = {0, 0}, .weights = {0.5, 0.5, 0, 0.125, 0.75, 0.125}},
      {}};
  AxisFilter filter = papers[pick(0, static_cast<int>(papers.size()) - 1)];
  if (pick(0, 3) == 0) {
    filter = {
        .stride = pick(0, 5), .taps = pick(1, 9), .starts = std::vector<int>(pick(1, 4)), .weights = {}};
    for (int& start : filter.starts) start = pick(0, filter.stride);
    std::sort(filter.starts.begin(), filter.starts.end());
    for (int k = 0; k < filter.phases() * filter.taps; ++k)
      filter.weights.push_back(static_cast<float>(pick(0, 9)) / 7);
  }
  const int shift = pick(0, 5) == 0 ? pick(-100'000, 100'000) : pick(-6, 2);
  for (int& start : filter.starts) start += shift;
  filter.input_length = length;
  filter.output_length = pick_side();
  filter.edge = pick_edge();
  return filter;
}

TEST_P(Gl, RunsAnyPlanLikeTheReference) {
  EXPECT_TRUE(rc::check([&] {
    const Image image = pick_image();
    Plan plan{.direct = pick(0, 3) == 0};
    Shape shape = image.shape();
    for (int passes = pick(1, 3); passes > 0; --passes) {
      Pass pass{pick_filter(shape.width), pick_filter(shape.height)};
      if (pick(0, 3) == 0) pass = {pass.x, pass.y, 0.375F, {pick(-50, 50), pick(-3, 3)}};
      shape = pass.output_shape(shape.channels);
      plan.passes.push_back(pass);
    }
    const Image result = backend->apply(plan, image);
    RC_ASSERT(peak_error(result, run_reference(plan, image)) <= tolerance(plan));
    RC_ASSERT(minimum(result) >= 0);
  }));
}

TEST_P(Gl, BlursByEachPlannedMethodLikeTheReferenceAndTheCpu) {
  EXPECT_TRUE(rc::check([&] {
    const Image image = pick_image();
    const auto pick_sigma = [] { return pick(0, 5) == 0 ? 0 : std::exp2(pick(-15, 60) / 10.0); };
    const BlurSpec spec{{pick_sigma(), pick_sigma()},
                        {pick_edge(), pick_edge()},
                        *rc::gen::element(Method::pyramid, Method::direct, Method::resize)};
    const Plan plan = plan_blur(spec, image.width(), image.height());
    const Image result = backend->apply(plan, image);
    RC_ASSERT(peak_error(result, run_reference(plan, image)) <= tolerance(plan));
    RC_ASSERT(peak_error(result, cpu_backend().apply(plan, image)) <= tolerance(plan));
    RC_ASSERT(minimum(result) >= 0);
  }));
}

TEST_P(Gl, RunsEveryPairOfThePapersFiltersLikeTheCpu) {
  std::vector<AnalysisFilter> analyses(analysis_filters().begin(), analysis_filters().end());
  analyses.push_back(find_analysis_filter("1,2,2,1"));
  int round = 0;
  for (const AnalysisFilter& analysis : analyses) {
    for (const SynthesisFilter& synthesis : synthesis_filters()) {
      for (const PerAxis<double> levels : {PerAxis<double>{2, 2}, {1.4, 1.4}, {0, 3}}) {
        ++round;
        const Image image = noise({36 + round % 7, 20 + round % 5, 3}, round);
        const BlurSpec spec{.edge = {kEdges[round % 4], kEdges[round / 4 % 4]},
                            .filter = PaperFilter{analysis, synthesis},
                            .levels = levels};
        EXPECT_LT(peak_error(blur(*backend, spec, image), blur(cpu_backend(), spec, image)), kRounding)
            << analysis.name << " with " << synthesis.name << ", round " << round;
      }
    }
  }
}

TEST_P(Gl, SamplesTheDiscLikeTheReferenceAndTheCpu) {
  for (const PerAxis<double> sigma : {PerAxis<double>{1.5, 1.5}, {9, 3}, {0, 40}}) {
    const Image image = noise({75, 41, 5}, 1);
    const PoissonPlan plan = plan_poisson(sigma, {image.width(), image.height()}, {Edge::wrap, Edge::zero});
    const Image level = cpu_backend().apply(plan.mip_chain, image);
    const auto sample = [&](Backend& on) {
      Image result(image.shape());
      ViewSink sink(result.view());
      on.sample_disc(plan.disc, level, sink);
      return result;
    };
    const Image result = sample(*backend);
    EXPECT_LT(peak_error(result, testing::sample_disc_reference(plan.disc, level)), 1e-5);
    EXPECT_LT(peak_error(result, sample(cpu_backend())), 1e-5);
  }
}

TEST_P(Gl, KeepsTheGaussiansPromisesForASun) {
  const Image sun =
      testing::paint({121, 9, 1}, [](int x, int y, int) { return x == 60 && y == 4 ? 1e30 : 0; });
  for (const Method method : {Method::pyramid, Method::direct}) {
    const Image result = blur(*backend, {.sigma = {12, 1}, .method = method}, sun);
    const Image truth = testing::true_gaussian(sun, {12, 1});
    EXPECT_LT(peak_error(result, truth), 1e-3);
    EXPECT_NEAR(*result.pixel(60 + 54, 4) / *truth.pixel(60 + 54, 4), 1, 0.1);
  }
}

TEST_P(Gl, IsNotInfectedByWhatAnEarlierImageLeftInItsTextures) {
  const PaperFilter filter{find_analysis_filter("bartlett"), find_synthesis_filter("linear")};
  for (const BlurSpec& spec : {BlurSpec{.filter = filter, .levels = PerAxis<double>{1, 0}},
                               BlurSpec{.sigma = {0.7, 0.7}, .method = Method::direct}}) {
    blur(*backend, spec, Image::filled({22, 22, 4}, std::numeric_limits<float>::quiet_NaN()));
    const Image flat = Image::filled({19, 19, 4}, 1);
    EXPECT_LT(peak_error(blur(*backend, spec, flat), flat), kRounding);
  }
}

TEST(GlDevice, KeepsAFlatImageFlatUnderThousandsOfTaps) {
  const Image flat = Image::filled({2500, 1, 1}, 0.37F);
  const Plan plan = plan_blur({.sigma = {900, 0}, .method = Method::direct}, flat.width(), 1);
  ASSERT_GT(plan.passes[0].x.taps, 4000);
  for (const Limits& limits : {Limits{16384, 1 << 30, true, true}, {16384, 1 << 30, true, false}, {16384}}) {
    AlteredDevice device;
    ASSERT_TRUE(device.claimed.compute) << "the tests need OpenGL 4.3, which Mesa's llvmpipe has";
    device.claimed = limits;
    EXPECT_LT(peak_error(device.apply(plan, flat), flat), 1e-5);
  }
}

TEST(GlDevice, LookupsStayExactFarFromTheOriginAndAcrossStrips) {
  const Image image = noise({12001, 50, 3}, 1);
  const BlurSpec spec{
      .filter = PaperFilter{find_analysis_filter("quasi"), find_synthesis_filter("quadratic")},
      .levels = PerAxis<double>{1, 1}};
  const Plan plan = plan_blur(spec, image.width(), image.height());
  EXPECT_LT(peak_error(AlteredDevice().apply(plan, image), cpu_backend().apply(plan, image)), kRounding);
}

TEST(GlDevice, TakesNoMoreTexturesThanTheLevelsNeed) {
  const BlurSpec spec{
      .filter = PaperFilter{find_analysis_filter("quasi"), find_synthesis_filter("quadratic")},
      .levels = PerAxis<double>{3, 3}};
  const Pipeline pipeline = lower(plan_blur(spec, 3840, 2160).passes, false, real_device().limits());
  EXPECT_LT(pipeline.peak_bytes(), 1.3 * 3840 * 2160 * 4 * sizeof(float));
}

TEST(GlDevice, OpensTheApiThatWasAskedFor) {
  EXPECT_TRUE(real_device(Api::embedded).info().gl_version.starts_with("OpenGL ES 3"));
  EXPECT_FALSE(real_device(Api::desktop).info().gl_version.starts_with("OpenGL ES"));
}

}  // namespace
}  // namespace pyrblur::gpu
