#include "gpu/gl/gl_device.h"

#include <epoxy/gl.h>
#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <mutex>

#include "gpu/choice.h"
#include "gpu/gl/draw_executor.h"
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
  limits.rectangle_textures = desktop;
  if (desktop) limits.max_side = std::min(limits.max_side, first_integer(GL_MAX_RECTANGLE_TEXTURE_SIZE));

  int free_kilobytes = 0;
  if (epoxy_has_gl_extension("GL_NVX_gpu_memory_info")) {
    free_kilobytes = first_integer(GL_GPU_MEMORY_INFO_CURRENT_AVAILABLE_VIDMEM_NVX);
  } else if (epoxy_has_gl_extension("GL_ATI_meminfo")) {
    free_kilobytes = first_integer(GL_TEXTURE_FREE_MEMORY_ATI);
  }
  // Half of the free memory is left for the desktop and for other runs.
  constexpr std::size_t kLeast = std::size_t{64} << 20;
  if (free_kilobytes > 0) limits.memory = std::max(std::size_t{1024} * free_kilobytes / 2, kLeast);
  return limits;
}

DeviceInfo query_info(Api api, int index) {
  const auto* renderer = reinterpret_cast<const char*>(glGetString(GL_RENDERER));
  const std::string name = renderer != nullptr ? renderer : "unknown renderer";
  const int version = epoxy_gl_version();
  return {.index = index,
          .name = name,
          .software = is_software_renderer(name),
          .gl_version =
              fmt::format("OpenGL {}{}.{}", api == Api::desktop ? "" : "ES ", version / 10, version % 10),
          .max_texture_size = first_integer(GL_MAX_TEXTURE_SIZE)};
}

// A StageClock adds the time of each stage of a run to `seconds`, unless that is null.
class StageClock {
 public:
  explicit StageClock(StageSeconds* seconds) : seconds_(seconds) {}

  void finish(double StageSeconds::* stage) {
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

// Returns where libepoxy keeps the function that reports a GPU reset, or null if the driver has none.
const PFNGLGETGRAPHICSRESETSTATUSPROC* reset_query_of(Api api) {
  if (epoxy_gl_version() >= (api == Api::desktop ? 45 : 32) || epoxy_has_gl_extension("GL_KHR_robustness") ||
      epoxy_has_gl_extension("GL_EXT_robustness"))
    return &glGetGraphicsResetStatus;
  return epoxy_has_gl_extension("GL_ARB_robustness") ? &glGetGraphicsResetStatusARB : nullptr;
}

// A Session holds a context and all the objects that are lost with it.
struct Session {
  struct Tools {
    Tools(Api api, std::size_t memory)
        : textures(api == Api::desktop ? GL_TEXTURE_RECTANGLE : GL_TEXTURE_2D, memory),
          transfer(api),
          executor(api) {}
    TexturePool textures;
    BufferPool buffers;
    Transfer transfer;
    DrawExecutor executor;
  };

  Session(void* display, Api api, int index) : context(display, api) {
    const Context::Current current(context);
    if (api == Api::embedded && epoxy_gl_version() < 32 &&
        !epoxy_has_gl_extension("GL_EXT_color_buffer_float")) {
      throw DeviceError("its OpenGL ES cannot draw into float textures");
    }
    info = query_info(api, index);
    limits = query_limits(api);
    if (info.software) limits.memory = Limits{}.memory;
    reset_query = reset_query_of(api);
    tools = std::make_unique<Tools>(api, limits.memory);
    check_gl("setting up the context");
  }

  // Returns whether the GPU was reset. The answer is remembered, because a driver may report a reset only
  // once.
  bool is_lost_now() {
    if (reset_query != nullptr && (*reset_query)() != GL_NO_ERROR) is_lost = true;
    return is_lost;
  }

  Context context;
  DeviceInfo info;
  Limits limits;
  const PFNGLGETGRAPHICSRESETSTATUSPROC* reset_query = nullptr;
  std::unique_ptr<Tools> tools;  // made once the context is current
  std::atomic<bool> is_lost = false;
};

// A Mapping keeps a staging buffer's memory mapped, even if the device has gone on to another context.
struct Mapping {
  std::shared_ptr<Session> session;
  std::shared_ptr<Buffer> buffer;
};

class GlDevice final : public Device {
 public:
  GlDevice(void* display, Api api, int index)
      : display_(display),
        api_(api),
        session_(std::make_shared<Session>(display, api, index)),
        info_(session_->info),
        limits_(session_->limits) {}

  DeviceInfo info() const override { return info_; }
  Limits limits() const override { return limits_; }
  Traffic traffic() const override {
    const std::lock_guard lock(mutex_);
    return traffic_;
  }

  StagingBuffer map(Packing packing, Size size) override {
    const std::shared_ptr<Session> session = live_session();
    return within(session, packing, size, [&](Session::Tools& tools) {
      return tools.buffers.lend(GL_PIXEL_UNPACK_BUFFER, Transfer::buffer_bytes(packing, size));
    });
  }

  StagingBuffer run(const Pipeline& pipeline, StagingBuffer input, Packing output,
                    StageSeconds* seconds) override {
    const auto mapping = std::static_pointer_cast<Mapping>(input.owner);
    const Size size = pipeline.draws.back().size;
    count_trip(input.packing.row_bytes(input.size.x) * input.size.y, output.row_bytes(size.x) * size.y);
    return within(mapping->session, output, size, [&](Session::Tools& tools) {
      StageClock clock(seconds);
      // GL does not promise that it can draw into a texture of three floats.
      const int components = output.channels == 3 ? 4 : output.channels;
      Surface image{tools.textures.acquire(pipeline.storage(0), components), pipeline.input};
      mapping->buffer->unmap();
      tools.transfer.upload(*mapping->buffer, input.packing, image);
      clock.finish(&StageSeconds::upload);

      Surface pass_input;
      for (std::size_t i = 0; i < pipeline.draws.size(); ++i) {
        const Draw& draw = pipeline.draws[i];
        if (draw.starts_pass) pass_input = image;
        const Surface target{tools.textures.acquire(pipeline.storage(i + 1), components), draw.size};
        tools.executor.execute(draw, image, pass_input, target, pipeline.fetches_per_draw);
        image = target;
      }
      check_gl("drawing");
      clock.finish(&StageSeconds::passes);

      std::shared_ptr<Buffer> result =
          tools.buffers.lend(GL_PIXEL_PACK_BUFFER, Transfer::buffer_bytes(output, size));
      tools.transfer.read_back(image, output, *result);
      // Some drivers tell of a reset only at the submission after the one that it spoilt.
      glFinish();
      tools.transfer.submit_again();
      clock.finish(&StageSeconds::read_back);
      return result;
    });
  }

 private:
  std::shared_ptr<Session> live_session() {
    const std::lock_guard lock(mutex_);
    if (session_->is_lost) session_ = std::make_shared<Session>(display_, api_, info_.index);
    return session_;
  }

  void count_trip(std::size_t up, std::size_t down) {
    const std::lock_guard lock(mutex_);
    traffic_ = {traffic_.round_trips + 1, traffic_.bytes_up + up, traffic_.bytes_down + down};
  }

  // Does `work` in the session's context, and maps the buffer that it returns.
  static StagingBuffer within(const std::shared_ptr<Session>& session, Packing packing, Size size,
                              const std::function<std::shared_ptr<Buffer>(Session::Tools&)>& work) {
    const Context::Current current(session->context);
    try {
      const auto mapping = std::make_shared<Mapping>(Mapping{session, work(*session->tools)});
      std::byte* const pixels = mapping->buffer->map();
      if (!session->is_lost_now()) return {packing, size, pixels, mapping};
    } catch (const DeviceError&) {
      session->tools->textures.release_idle();
      if (!session->is_lost_now()) throw;
    }
    throw DeviceError("the GPU was reset");
  }

  void* display_;
  Api api_;
  mutable std::mutex mutex_;
  std::shared_ptr<Session> session_;
  DeviceInfo info_;
  Limits limits_;
  Traffic traffic_;
};

}  // namespace

std::unique_ptr<Device> make_gl_device(void* display, Api api, int index) {
  return std::make_unique<GlDevice>(display, api, index);
}

}  // namespace pyrblur::gpu
