#include "gpu/gl/egl_driver.h"

#include <epoxy/egl.h>
#include <glob.h>

#include <algorithm>
#include <utility>

#include "gpu/gl/gl_device.h"

namespace pyrblur::gpu {
namespace {

bool exists(const char* pattern) {
  glob_t matches{};
  const bool found = glob(pattern, GLOB_NOSORT, nullptr, &matches) == 0;
  globfree(&matches);
  return found;
}

bool has_word(const char* list, const std::string& word) {
  return list != nullptr && (' ' + std::string(list) + ' ').find(' ' + word + ' ') != std::string::npos;
}

// libepoxy looks for an extension's functions on the current display, and aborts if they are the client's.
template <class Function>
Function client_function(const char* name) {
  return reinterpret_cast<Function>(eglGetProcAddress(name));
}

class EglDriver final : public Driver {
 public:
  explicit EglDriver(std::vector<Api> apis) : apis_(std::move(apis)) {}

  bool may_have_gpu() override {
    // These are the device nodes of Mesa, NVIDIA, Windows' Linux subsystem, Arm and Qualcomm. A card without
    // a render node only displays.
    const auto nodes = {"/dev/dri/renderD*", "/dev/nvidia*", "/dev/nvhost-gpu",
                        "/dev/dxg",          "/dev/mali*",   "/dev/kgsl*"};
    return std::any_of(nodes.begin(), nodes.end(), exists);
  }

  std::vector<Candidate> list() override {
    if (!epoxy_has_egl()) throw DeviceError("libEGL.so.1 is missing (Debian: libegl1 and libegl-mesa0)");

    const char* extensions = eglQueryString(EGL_NO_DISPLAY, EGL_EXTENSIONS);
    std::vector<Candidate> candidates;
    devices_.clear();
    if (has_word(extensions, "EGL_EXT_platform_device")) candidates = list_platform_devices();
    if (has_word(extensions, "EGL_MESA_platform_surfaceless")) {
      candidates.push_back({.name = "surfaceless platform", .is_fallback = true});
    }
    if (candidates.empty()) {
      throw DeviceError("no EGL driver offers a headless device (Debian: libegl-mesa0 and libgl1-mesa-dri)");
    }
    return candidates;
  }

  std::unique_ptr<Device> open(int index) override {
    const auto get_display = client_function<PFNEGLGETPLATFORMDISPLAYEXTPROC>("eglGetPlatformDisplayEXT");
    if (get_display == nullptr) throw DeviceError("EGL has no eglGetPlatformDisplayEXT");
    EGLDisplay display = std::cmp_less(index, devices_.size())
                             ? get_display(EGL_PLATFORM_DEVICE_EXT, devices_[index], nullptr)
                             : get_display(EGL_PLATFORM_SURFACELESS_MESA, nullptr, nullptr);
    std::string causes;
    for (const Api api : apis_) {
      try {
        return make_gl_device(display, api, index);
      } catch (const DeviceError& error) {
        if (causes != error.what()) causes += (causes.empty() ? "" : ", and ") + std::string(error.what());
      }
    }
    throw DeviceError(causes);
  }

 private:
  std::vector<Candidate> list_platform_devices() {
    const auto query = client_function<PFNEGLQUERYDEVICESEXTPROC>("eglQueryDevicesEXT");
    const auto describe = client_function<PFNEGLQUERYDEVICESTRINGEXTPROC>("eglQueryDeviceStringEXT");
    EGLint count = 0;
    if (query == nullptr || describe == nullptr || !query(0, nullptr, &count) || count == 0) return {};
    devices_.resize(count);
    devices_.resize(query(count, devices_.data(), &count) ? count : 0);

    std::vector<Candidate> candidates;
    for (EGLDeviceEXT device : devices_) {
      const char* extensions = describe(device, EGL_EXTENSIONS);
      const bool software = has_word(extensions, "EGL_MESA_device_software");
      const char* file =
          has_word(extensions, "EGL_EXT_device_drm") ? describe(device, EGL_DRM_DEVICE_FILE_EXT) : nullptr;
      candidates.push_back({file != nullptr ? file : software ? "software rasteriser" : "GPU", software});
    }
    return candidates;
  }

  std::vector<Api> apis_;
  std::vector<EGLDeviceEXT> devices_;
};

}  // namespace

std::unique_ptr<Driver> make_egl_driver(std::vector<Api> apis) {
  return std::make_unique<EglDriver>(std::move(apis));
}

std::unique_ptr<Driver> system_driver() { return make_egl_driver({Api::desktop, Api::embedded}); }

}  // namespace pyrblur::gpu
