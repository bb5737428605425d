#include "gpu/gl/context.h"

#include <dlfcn.h>
#include <epoxy/egl.h>
#include <epoxy/gl.h>
#include <fmt/format.h>

#include <vector>

#include "gpu/device.h"

namespace pyrblur::gpu {
namespace {

[[noreturn]] void throw_egl(const char* what) {
  throw DeviceError(fmt::format("{} (EGL error {:#x})", what, eglGetError()));
}

// libepoxy aborts when it needs a library that is missing, so this function checks first. The libraries stay
// loaded for libepoxy.
void require_library(Api api) {
  const auto loads = [](const char* name) { return dlopen(name, RTLD_LAZY | RTLD_LOCAL) != nullptr; };
  if (api == Api::desktop && !loads("libOpenGL.so.0") && !loads("libGL.so.1")) {
    throw DeviceError("libOpenGL.so.0 is missing (Debian: libopengl0)");
  }
  if (api == Api::embedded && !loads("libGLESv2.so.2")) {
    throw DeviceError("libGLESv2.so.2 is missing (Debian: libgles2)");
  }
}

EGLContext create_context(EGLDisplay display, Api api) {
  const bool desktop = api == Api::desktop;
  const EGLint wanted[] = {EGL_SURFACE_TYPE, 0, EGL_RENDERABLE_TYPE,
                           desktop ? EGL_OPENGL_BIT : EGL_OPENGL_ES3_BIT, EGL_NONE};
  EGLConfig config = nullptr;
  EGLint count = 0;
  if (!eglChooseConfig(display, wanted, &config, 1, &count) || count == 0) return EGL_NO_CONTEXT;

  const auto create = [&](std::vector<EGLint> attributes) {
    attributes.insert(attributes.end(), {EGL_CONTEXT_MAJOR_VERSION, 3});
    if (desktop) {
      attributes.insert(attributes.end(), {EGL_CONTEXT_MINOR_VERSION, 3, EGL_CONTEXT_OPENGL_PROFILE_MASK,
                                           EGL_CONTEXT_OPENGL_CORE_PROFILE_BIT});
    }
    attributes.push_back(EGL_NONE);
    return eglCreateContext(display, config, EGL_NO_CONTEXT, attributes.data());
  };
  // Unless it is asked to report a reset of the GPU, a driver may hand back garbage or end the process.
  EGLContext context = create({EGL_CONTEXT_OPENGL_RESET_NOTIFICATION_STRATEGY, EGL_LOSE_CONTEXT_ON_RESET});
  return context != EGL_NO_CONTEXT ? context : create({});
}

}  // namespace

// The display is never terminated, because EGL shares it with every other user in the process.
Context::Context(void* display, Api api)
    : display_(display), api_(api == Api::desktop ? EGL_OPENGL_API : EGL_OPENGL_ES_API) {
  if (display == EGL_NO_DISPLAY || !eglInitialize(display, nullptr, nullptr)) {
    throw_egl("the driver did not start");
  }
  require_library(api);
  const EGLenum previous = eglQueryAPI();
  if (eglBindAPI(api_)) context_ = create_context(display, api);
  eglBindAPI(previous);
  if (context_ == EGL_NO_CONTEXT) {
    throw DeviceError(api == Api::desktop ? "it has no OpenGL 3.3" : "it has no OpenGL ES 3");
  }
}

Context::~Context() { eglDestroyContext(display_, context_); }

Context::Current::Current(Context& context)
    : lock_(context.mutex_),
      own_display_(context.display_),
      api_(eglQueryAPI()),
      display_(eglGetCurrentDisplay()),
      context_(eglGetCurrentContext()),
      draw_surface_(eglGetCurrentSurface(EGL_DRAW)),
      read_surface_(eglGetCurrentSurface(EGL_READ)) {
  eglBindAPI(context.api_);
  if (!eglMakeCurrent(own_display_, EGL_NO_SURFACE, EGL_NO_SURFACE, context.context_)) {
    throw_egl("the context cannot be made current");
  }
}

Context::Current::~Current() {
  eglMakeCurrent(own_display_, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT);
  eglBindAPI(api_);
  if (context_ != EGL_NO_CONTEXT) {
    eglMakeCurrent(display_, draw_surface_, read_surface_, context_);
  } else if (api_ == EGL_OPENGL_ES_API) {
    // The thread has EGL's initial state. Left in place, libglvnd frees it twice if the thread outlives
    // main().
    eglReleaseThread();
  }
}

void check_gl(const char* doing) {
  GLenum error = glGetError();
  if (error == GL_NO_ERROR) return;
  // GL keeps a flag for each kind of error, and a lost context may never stop reporting.
  constexpr int kKinds = 8;
  for (int i = 0; i < kKinds; ++i) {
    const GLenum further = glGetError();
    if (further == GL_OUT_OF_MEMORY || further == GL_CONTEXT_LOST) error = further;
  }
  if (error == GL_OUT_OF_MEMORY) throw OutOfDeviceMemory(fmt::format("out of GPU memory while {}", doing));
  if (error == GL_CONTEXT_LOST) throw DeviceError(fmt::format("the GPU was reset while {}", doing));
  throw DeviceError(fmt::format("GL error {:#x} while {}", error, doing));
}

}  // namespace pyrblur::gpu
