#include "gpu/gl/gl_device.h"

#include <epoxy/gl.h>
#include <fmt/core.h>

#include <algorithm>
#include <chrono>

#include "gpu/gl/painter.h"
#include "gpu/gl/textures.h"
#include "gpu/gl/transfer.h"

namespace pyrblur::gpu {
namespace {

// Some queries give up to four numbers.
int first_integer(GLenum name) {
  GLint values[4] = {};
  glGetIntegerv(name, values);
  return values[0];
}

Limits query_limits(Api api) {
  // With 8 bits for the fraction, a position in a larger texture would not be exact in a float.
  constexpr int kLongestSide = 1 << 15;
  const bool desktop = api == Api::desktop;
  Limits limits;
  limits.max_side =
      std::min({first_integer(GL_MAX_TEXTURE_SIZE), first_integer(GL_MAX_VIEWPORT_DIMS), kLongestSide});
  limits.linear_filtering = desktop || epoxy_has_gl_extension("GL_OES_texture_float_linear");
  limits.compute = desktop && epoxy_gl_version() >= 43;

  int free_kilobytes = 0;
  if (epoxy_has_gl_extension("GL_NVX_gpu_memory_info")) {
    free_kilobytes = first_integer(GL_GPU_MEMORY_INFO_CURRENT_AVAILABLE_VIDMEM_NVX);
  } else if (epoxy_has_gl_extension("GL_ATI_meminfo")) {
    free_kilobytes = first_integer(GL_TEXTURE_FREE_MEMORY_ATI);
  }
  // Half is left for the desktop and for other runs.
  constexpr std::size_t kLeast = std::size_t{64} << 20;
  if (free_kilobytes > 0) limits.memory = std::max(std::size_t{1024} * free_kilobytes / 2, kLeast);
  return limits;
}

DeviceInfo query_info(Api api, int index) {
  const auto* renderer = reinterpret_cast<const char*>(glGetString(GL_RENDERER));
  const std::string name = renderer != nullptr ? renderer : "unknown renderer";
  const auto rasterisers = {"llvmpipe",    "softpipe", "SWR", "SwiftShader", "Software Rasterizer",
                            "Basic Render"};
  const int version = epoxy_gl_version();
  return {.index = index,
          .name = name,
          .software = std::any_of(rasterisers.begin(), rasterisers.end(),
                                  [&](const char* word) { return name.find(word) != std::string::npos; }),
          .gl_version =
              fmt::format("OpenGL {}{}.{}", api == Api::desktop ? "" : "ES ", version / 10, version % 10),
          .max_texture_size = first_integer(GL_MAX_TEXTURE_SIZE)};
}

// Splits the time between the stages of a run, if anyone wants it.
class StageClock {
 public:
  explicit StageClock(StageSeconds* seconds) : seconds_(seconds) {}

  void finish(double StageSeconds::*stage) {
    if (seconds_ == nullptr) return;
    glFinish();
    const Clock::time_point now = Clock::now();
    seconds_->*stage += std::chrono::duration<double>(now - start_).count();
    start_ = now;
  }

 private:
  using Clock = std::chrono::steady_clock;
  StageSeconds* seconds_;
  Clock::time_point start_ = Clock::now();
};

class GlDevice final : public Device {
 public:
  GlDevice(void* display, Api api, int index) : api_(api), context_(display, api) {
    const Context::Current current(context_);
    if (api == Api::embedded && epoxy_gl_version() < 32 &&
        !epoxy_has_gl_extension("GL_EXT_color_buffer_float")) {
      throw DeviceError("its OpenGL ES cannot draw into float textures");
    }
    info_ = query_info(api, index);
    limits_ = query_limits(api);
    if (info_.software) limits_.memory = Limits{}.memory;
    resources_ = std::make_unique<Resources>(api, limits_.memory);
    check_gl("setting up the context");
  }

  DeviceInfo info() const override { return info_; }
  Limits limits() const override { return limits_; }

  void run(const Pipeline& pipeline, ConstView input, View output, StageSeconds* seconds) override {
    const Context::Current current(context_);
    StageClock clock(seconds);
    try {
      for (int first = 0; first < input.shape.channels; first += 4) {
        run_channels(pipeline, input, output, {first, std::min(first + 4, input.shape.channels)}, clock);
      }
    } catch (const DeviceError&) {
      resources_->textures.release_idle();
      throw;
    }
  }

 private:
  struct Resources {
    Resources(Api api, std::size_t memory) : textures(memory), painter(api) {}
    TexturePool textures;
    Transfer transfer;
    Painter painter;
  };

  void run_channels(const Pipeline& pipeline, ConstView input, View output, Range channels,
                    StageClock& clock) {
    auto& [textures, transfer, painter] = *resources_;
    // Three floats need not be drawable, and OpenGL ES reads back only four.
    const int components = channels.size() <= 2 && api_ == Api::desktop ? channels.size() : 4;

    Surface image{textures.acquire(pipeline.storage(0), components), pipeline.input};
    transfer.upload(input, channels, *image.texture);
    clock.finish(&StageSeconds::upload);

    Surface pass_input;
    for (std::size_t i = 0; i < pipeline.draws.size(); ++i) {
      const Draw& draw = pipeline.draws[i];
      if (draw.starts_pass) pass_input = image;
      const Surface target{textures.acquire(pipeline.storage(i + 1), components), draw.size};
      painter.paint(draw, image, pass_input, target, pipeline.fetches_per_draw);
      image = target;
    }
    check_gl("drawing");
    clock.finish(&StageSeconds::passes);

    transfer.read_back(*image.texture, channels, output);
    clock.finish(&StageSeconds::read_back);
  }

  Api api_;
  Context context_;
  DeviceInfo info_;
  Limits limits_;
  std::unique_ptr<Resources> resources_;  // made once the context is current
};

}  // namespace

std::unique_ptr<Device> make_gl_device(void* display, Api api, int index) {
  return std::make_unique<GlDevice>(display, api, index);
}

}  // namespace pyrblur::gpu
