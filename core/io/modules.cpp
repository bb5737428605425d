#include "core/io/modules.h"

#include <dlfcn.h>
#include <fmt/core.h>

#include <filesystem>

#include "core/parallel.h"

namespace pyrblur::io {
namespace {

const CodecModule& load(const char* file_name) {
  const std::filesystem::path folder = std::filesystem::read_symlink("/proc/self/exe").parent_path();
  std::filesystem::path path = folder / file_name;
  if (!exists(path)) path = (folder / PYRBLUR_MODULE_FOLDER / file_name).lexically_normal();
  void* const library = dlopen(path.c_str(), RTLD_LAZY | RTLD_LOCAL);
  void* const entry = library != nullptr ? dlsym(library, kModuleEntry) : nullptr;
  if (entry == nullptr) {
    throw Error(fmt::format("cannot load the codec module ({}); install pyrblur again, whole", dlerror()));
  }
  return *reinterpret_cast<ModuleEntry*>(entry)(thread_count());
}

}  // namespace

const DirectModule& direct_module() {
  static const auto& module = static_cast<const DirectModule&>(load("pyrblur-direct.so"));
  return module;
}

const GeneralModule& general_module() {
  static const auto& module = static_cast<const GeneralModule&>(load("pyrblur-oiio.so"));
  return module;
}

const CodecModule& module_for(const Format& format) {
  if (format.has(kDirect)) return direct_module();
  return general_module();
}

}  // namespace pyrblur::io
