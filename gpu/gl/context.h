#pragma once

#include <mutex>

namespace pyrblur::gpu {

enum class Api { desktop, embedded };  // OpenGL 3.3 core or later; OpenGL ES 3 or later

// A Context is an EGL context without a surface. Its GL objects are destroyed with it.
class Context {
 public:
  // Initialises `display`, an EGLDisplay. Throws DeviceError.
  Context(void* display, Api api);
  ~Context();
  Context(const Context&) = delete;
  Context& operator=(const Context&) = delete;

  // While a Current exists, the calling thread has sole use of the context. Afterwards the thread's previous
  // context is restored.
  class Current {
   public:
    explicit Current(Context& context);
    ~Current();

   private:
    std::lock_guard<std::mutex> lock_;
    void* own_display_;
    unsigned api_;
    void* display_;
    void* context_;
    void* draw_surface_;
    void* read_surface_;
  };

 private:
  void* display_;
  void* context_ = nullptr;
  unsigned api_;
  std::mutex mutex_;
};

// Throws DeviceError or OutOfDeviceMemory if GL has recorded an error, and clears the record.
void check_gl(const char* doing);

}  // namespace pyrblur::gpu
