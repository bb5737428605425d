#include "core/io/modules.h"

#include <dlfcn.h>
#include <fmt/format.h>
#include <link.h>
#include <sys/resource.h>

#include <filesystem>
#include <map>
#include <mutex>

#include "core/io/codecs/remote/remote.h"
#include "core/io/libraries.h"
#include "core/text.h"

namespace pyrblur::io {
namespace {

namespace fs = std::filesystem;

fs::path module_path(const std::string& name) {
  Dl_info info{};
  link_map* holder = nullptr;
  dladdr1(reinterpret_cast<void*>(&module_path), &info, reinterpret_cast<void**>(&holder), RTLD_DL_LINKMAP);
  // The loader has no name for the main program.
  const bool is_library = holder != nullptr && *holder->l_name != '\0';
  const fs::path folder = fs::canonical(is_library ? holder->l_name : "/proc/self/exe").parent_path();
  for (const char* place : {".", "pyrblur"}) {
    if (fs::is_regular_file(folder / place / name)) return (folder / place / name).lexically_normal();
  }
  return (folder / PYRBLUR_MODULE_FOLDER / name).lexically_normal();
}

[[noreturn]] void throw_cannot_load(const fs::path& path, std::string_view cause) {
  for (const auto& [resource, option] : {std::pair{RLIMIT_AS, "-v"}, {RLIMIT_DATA, "-d"}}) {
    rlimit limit{};
    if (getrlimit(resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY || !fs::exists(path) ||
        cause.ends_with("No such file or directory"))
      continue;
    throw Error(fmt::format(
        "not enough memory to load the codec module under the limit of {} ({}); raise `ulimit {}`",
        format_bytes(limit.rlim_cur), cause, option));
  }
  throw Error(fmt::format("cannot load the codec module ({}); install pyrblur again, whole", cause));
}

template <class Entry>
Entry* entry_of(const std::string& name, const char* symbol) {
  const fs::path path = module_path(name);
  void* const library = dlopen(path.c_str(), RTLD_LAZY | RTLD_LOCAL);
  void* const entry = library != nullptr ? dlsym(library, symbol) : nullptr;
  if (entry == nullptr) throw_cannot_load(path, dlerror());
  return reinterpret_cast<Entry*>(entry);
}

const CodecModule* load(const std::string& name) { return entry_of<ModuleEntry>(name, kModuleEntry)(); }

std::unique_ptr<GeneralModule> start(const std::string& name) {
  const fs::path path = module_path(name);
  try {
    return remote_module(path);
  } catch (const Error& error) {
    throw_cannot_load(path, error.what());
  }
}

const GeneralModule& worker_module(const std::string& name) {
  static std::mutex mutex;
  static std::map<std::string, std::unique_ptr<GeneralModule>> started;
  const std::lock_guard lock(mutex);
  std::unique_ptr<GeneralModule>& module = started[name];
  if (!module) module = start(name);
  return *module;
}

}  // namespace

std::shared_ptr<const ColourConfig> open_colour_config(const std::string& path) {
  if (is_left_out("ocio")) throw UsageError(left_out_message("ocio"));
  return std::shared_ptr<const ColourConfig>(entry_of<ConfigEntry>("pyrblur-ocio.so", kConfigEntry)(path));
}

const DirectModule& direct_module() {
  static const auto* const module = static_cast<const DirectModule*>(load("pyrblur-direct.so"));
  return *module;
}

const GeneralModule& general_module() {
  if (is_left_out("oiio")) throw_left_out("oiio");
  return worker_module("pyrblur-oiio");
}

const CodecModule& module_for(const FileFormat& format) {
  if (format.has(kDirect) && is_left_out(format.name)) throw_left_out(format.name);
  if (format.has(kOwnWorker)) return worker_module(fmt::format("pyrblur-{}", format.name));
  if (format.has(kOwnModule)) return *load(fmt::format("pyrblur-{}.so", format.name));
  if (format.has(kDirect)) return direct_module();
  return general_module();
}

}  // namespace pyrblur::io
