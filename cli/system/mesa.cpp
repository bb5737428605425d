#include "cli/system/mesa.h"

#include <pwd.h>
#include <unistd.h>

#include <cstdlib>
#include <string>

namespace pyrblur::cli {
namespace {

bool can_write_or_create(const std::string& folder) {
  if (access(folder.c_str(), F_OK) == 0) return access(folder.c_str(), W_OK) == 0;
  return access(folder.substr(0, folder.rfind('/') + 1).c_str(), W_OK) == 0;
}

bool has_shader_cache_folder() {
  for (const char* variable : {"MESA_SHADER_CACHE_DIR", "XDG_CACHE_HOME"}) {
    if (const char* folder = std::getenv(variable)) return can_write_or_create(folder);
  }
  const passwd* user = getpwuid(getuid());
  return user != nullptr && can_write_or_create(std::string(user->pw_dir) + "/.cache");
}

}  // namespace

void silence_mesa() {
  setenv("EGL_LOG_LEVEL", "fatal", 0);
  if (!has_shader_cache_folder()) setenv("MESA_SHADER_CACHE_DISABLE", "true", 0);
}

}  // namespace pyrblur::cli
