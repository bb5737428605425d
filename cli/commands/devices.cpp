#include <fmt/format.h>

#include "cli/commands/tool.h"
#include "cli/json.h"
#include "cli/log.h"
#include "cli/system/limits.h"
#include "cli/system/mesa.h"
#include "gpu/backends.h"

namespace pyrblur::cli {
namespace {

Json to_json(const gpu::DeviceInfo& device) {
  Json::Object object{{"index", device.index}, {"name", device.name}, {"software", device.software}};
  if (device.problem.empty()) {
    object.emplace_back("gl_version", device.gl_version);
    object.emplace_back("max_texture_size", device.max_texture_size);
  } else {
    object.emplace_back("error", device.problem);
  }
  return object;
}

std::string to_text(const gpu::DeviceInfo& device) {
  const std::string ability =
      device.problem.empty() ? fmt::format("{}, textures to {}", device.gl_version, device.max_texture_size)
                             : "unusable: " + device.problem;
  return fmt::format("{:<4} {}{}\n     {}\n", device.index, device.name,
                     device.software ? " [software: used only when asked for]" : "", ability);
}

class DevicesCommand final : public Tool {
 public:
  ops::About about() const override {
    return {.name = "devices",
            .summary = "List the EGL devices and the CPU's vector target",
            .usage = "[--json]",
            .examples = {"pyrblur devices"}};
  }

  void declare(Options& options) override { options.flag("--json", "Print one JSON object", json_); }

  ExitCode run() override {
    silence_mesa();
    std::string problem;
    const std::vector<gpu::DeviceInfo> devices = gpu::list_devices(problem);
    if (json_) {
      Json::Array list;
      for (const gpu::DeviceInfo& device : devices) list.push_back(to_json(device));
      Json::Object report{
          {"cpu", Json::Object{{"vector_target", cpu_vector_target()}, {"threads", usable_cores()}}},
          {"devices", list}};
      if (devices.empty()) report.emplace_back("error", problem);
      print_json(report);
    } else {
      print(fmt::format("cpu  {}, {}\n", cpu_vector_target(), count_of(usable_cores(), "thread")));
      for (const gpu::DeviceInfo& device : devices) print(to_text(device));
      if (devices.empty()) print(fmt::format("gpu  none: {}\n", problem));
    }
    return ExitCode::ok;
  }

 private:
  bool json_ = false;
};

}  // namespace

std::unique_ptr<Tool> devices_command() { return std::make_unique<DevicesCommand>(); }

}  // namespace pyrblur::cli
