#include "gpu/choice.h"

#include <gtest/gtest.h>

#include "core/ops/blur/blur.h"

namespace pyrblur::gpu {
namespace {

struct Described {
  Candidate listed;
  bool renders_in_software = false;
  std::string failure;
};

const Described kCard{{"card"}};
const Described kBrokenCard{{"broken card"}, false, "no permission"};
const Described kCardWithoutDriver{{"bare card"}, true};
const Described kSoftware{{"rasteriser", true}, true};
const Described kSurfaceless{{"surfaceless", false, true}, true};

class DescribedDevice final : public Device {
 public:
  explicit DescribedDevice(DeviceInfo info) : info_(std::move(info)) {}
  DeviceInfo info() const override { return info_; }
  Limits limits() const override { return {.max_side = 16384}; }
  StagingBuffer map(Packing, Size) override { throw DeviceError("it was asked to work"); }
  StagingBuffer run(const Pipeline&, StagingBuffer, Packing, StageSeconds*) override { return {}; }

 private:
  DeviceInfo info_;
};

class Machine final : public Driver {
 public:
  Machine(std::initializer_list<Described> devices) : devices_(devices) {}

  bool may_have_gpu() override { return has_device_file; }
  std::vector<Candidate> list() override {
    listed = true;
    if (devices_.empty()) throw DeviceError("no EGL driver");
    std::vector<Candidate> candidates;
    candidates.reserve(devices_.size());
    for (const Described& device : devices_) candidates.push_back(device.listed);
    return candidates;
  }
  std::unique_ptr<Device> open(int index) override {
    opened.push_back(index);
    const Described& device = devices_.at(index);
    if (!device.failure.empty()) throw DeviceError(device.failure);
    return std::make_unique<DescribedDevice>(
        DeviceInfo{index, device.listed.name, device.renders_in_software});
  }

  bool has_device_file = true;
  bool listed = false;
  std::vector<int> opened;

 private:
  std::vector<Described> devices_;
};

std::string chosen(Machine machine, BackendChoice wanted, std::optional<int> index = {}) {
  try {
    const Choice choice = choose(machine, wanted, index);
    return choice.device ? choice.device->info().name : "cpu: " + choice.reason;
  } catch (const Error& error) {
    return std::string("error: ") + error.what();
  }
}

::testing::AssertionResult says(const std::string& text, const std::string& start, const std::string& part) {
  if (text.starts_with(start) && text.find(part) != std::string::npos) return ::testing::AssertionSuccess();
  return ::testing::AssertionFailure() << text;
}

constexpr BackendChoice kAuto = BackendChoice::automatic;
constexpr BackendChoice kGpu = BackendChoice::gpu;

TEST(Choice, AutoTakesTheFirstHardwareThatWorks) {
  EXPECT_EQ(chosen({kSoftware, kBrokenCard, kCardWithoutDriver, kCard}, kAuto), "card");
  EXPECT_EQ(chosen({{{"only way", false, true}}}, kAuto), "only way");
}

TEST(Choice, AutoSaysWhyItTakesTheCpu) {
  EXPECT_TRUE(says(chosen({}, kAuto), "cpu", "no EGL driver"));
  EXPECT_TRUE(says(chosen({kSoftware}, kAuto), "cpu", "software"));
  EXPECT_TRUE(says(chosen({kCardWithoutDriver}, kAuto), "cpu", "software"));
  EXPECT_TRUE(says(chosen({kBrokenCard, kSoftware}, kAuto), "cpu", "no permission"));
}

TEST(Choice, AutoMakesNoSoftwareContext) {
  Machine machine{kSoftware, kSurfaceless};
  EXPECT_FALSE(choose(machine, kAuto, {}).device);
  EXPECT_TRUE(machine.opened.empty());
}

TEST(Choice, EglIsLeftAloneWhenItCannotMatter) {
  Machine machine{kCard};
  EXPECT_FALSE(choose(machine, BackendChoice::cpu, {}).device);
  machine.has_device_file = false;
  EXPECT_FALSE(choose(machine, kAuto, {}).device);
  EXPECT_FALSE(machine.listed);
}

TEST(Choice, GpuPrefersHardwareAndAcceptsSoftware) {
  EXPECT_EQ(chosen({kSoftware, kCardWithoutDriver, kCard}, kGpu), "card");
  EXPECT_EQ(chosen({kBrokenCard, kSoftware, kSurfaceless}, kGpu), "rasteriser");
  EXPECT_EQ(chosen({kCardWithoutDriver, kBrokenCard}, kGpu), "bare card");
  EXPECT_EQ(chosen({kBrokenCard, kSurfaceless}, kGpu), "surfaceless");
}

TEST(Choice, GpuFailsWithTheCause) {
  EXPECT_TRUE(says(chosen({}, kGpu), "error", "no EGL driver"));
  EXPECT_TRUE(says(chosen({kBrokenCard}, kGpu), "error", "EGL device 0 (broken card): no permission"));
}

TEST(Choice, ADeviceNumberInsistsOnThatDevice) {
  EXPECT_EQ(chosen({kCard, kSoftware}, kAuto, 1), "rasteriser");
  EXPECT_TRUE(says(chosen({kBrokenCard, kCard}, kAuto, 0), "error", "no permission"));
  EXPECT_TRUE(says(chosen({kCard}, kGpu, 1), "error", "pyrblur devices"));
  EXPECT_TRUE(says(chosen({kCard}, kGpu, -1), "error", "pyrblur devices"));

  Machine machine{kCard};
  EXPECT_THROW(choose(machine, BackendChoice::cpu, 0), UsageError);
}

TEST(Choice, KnowsSoftwareInAnyLetterCase) {
  EXPECT_TRUE(is_software_renderer("virgl (LLVMPIPE (LLVM 15.0.6, 256 bits))"));
  EXPECT_TRUE(is_software_renderer("ANGLE (Google, Vulkan 1.3.0 (SwiftShader Device))"));
  EXPECT_FALSE(is_software_renderer("AMD Radeon RX 6600 (navi23, LLVM 15.0.6)"));
}

// A 4K picture whose pixels are never reached.
class Unread final : public RowSource, public RowSink {
 public:
  explicit Unread(SampleType type) : encoding_{type, 3} {}
  Shape shape() const override { return {3840, 2160, 3}; }
  bool streams() const override { return true; }
  void hold(Range) override { throw Error("read"); }
  const float* read(int, Range, float* scratch) const override { return scratch; }
  void write(int, Range, float*) override {}
  const Encoding* encoding() const override { return &encoding_; }

 private:
  Encoding encoding_;
};

// What `auto` makes of a run of such pictures, on a machine whose card refuses all work.
std::string outcome(const BlurSpec& spec, SampleType type, std::size_t images,
                    std::size_t memory = SIZE_MAX) {
  auto owned = std::make_unique<Machine>(std::initializer_list<Described>{kCard});
  const Machine& machine = *owned;
  Backends backends(std::move(owned), kAuto, {}, images);
  const std::unique_ptr<ImageBackend> backend = backends.for_image(memory);
  const Plan plan = plan_blur(spec, 3840, 2160);
  backend->working_bytes(plan, 3);
  EXPECT_TRUE(backend->streams(plan, 3));
  EXPECT_FALSE(machine.listed) << "planning should need no driver";
  Unread picture(type);
  EXPECT_THROW(backend->run(plan, picture, picture), Error);
  return (machine.listed ? "opened: " : "idle: ") + backend->reason_for_cpu();
}

TEST(Auto, OpensTheGpuOnlyForWorkThatRepaysIt) {
  const BlurSpec narrow = BlurSpec::gaussian(3);
  const BlurSpec heavy{.sigma = {40, 40}, .method = Method::direct};
  EXPECT_TRUE(says(outcome(narrow, SampleType::u8, 1), "idle", "too small"));
  EXPECT_TRUE(says(outcome(narrow, SampleType::u8, 100), "opened", "asked to work"));
  EXPECT_TRUE(says(outcome(heavy, SampleType::f32, 1), "opened", "asked to work"));
  EXPECT_TRUE(says(outcome(BlurSpec::gaussian(32), SampleType::f32, 1000), "idle", "transfers"));
  EXPECT_TRUE(says(outcome(heavy, SampleType::u8, 100, 100 << 20), "idle", "host memory"));
}

TEST(Devices, AreListedOnceEachWithTheirProblems) {
  std::string problem;
  Machine mixed{kBrokenCard, kSoftware, kSurfaceless};
  const std::vector<DeviceInfo> devices = describe_devices(mixed, problem);
  ASSERT_EQ(devices.size(), 2U);
  EXPECT_EQ(devices[0].problem, "no permission");
  EXPECT_TRUE(devices[1].software && devices[1].problem.empty() && problem.empty());

  Machine broken{kBrokenCard, kSurfaceless};
  EXPECT_EQ(describe_devices(broken, problem).back().name, "surfaceless");

  Machine bare{};
  EXPECT_TRUE(describe_devices(bare, problem).empty());
  EXPECT_EQ(problem, "no EGL driver");
}

}  // namespace
}  // namespace pyrblur::gpu
