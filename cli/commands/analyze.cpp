#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include "cli/commands/response_plot.h"
#include "cli/commands/tool.h"
#include "cli/json.h"
#include "cli/log.h"
#include "cli/system/place.h"
#include "cli/system/temp_file.h"
#include "core/error.h"
#include "core/ops/blur/filter_parameters.h"

namespace pyrblur::cli {
namespace {

void save(const std::string& name, std::string_view text) {
  const Place place = locate(name, STDOUT_FILENO);
  try {
    if (place.descriptor >= 0) return write_bytes(place.descriptor, text, name);
    if (place.kind == Place::Kind::pipe) {
      const Descriptor pipe(open(name.c_str(), O_WRONLY | O_CLOEXEC));
      if (!pipe) throw_system_error("cannot open it");
      return write_bytes(pipe.get(), text, name);
    }
    TempFile file = TempFile::beside(place.path);
    file.append(text);
    file.publish(place.path);
  } catch (const Error& error) {
    throw Error(fmt::format("{}: {}", name, error.what()));
  }
}

class AnalyzeCommand final : public Tool {
 public:
  ops::About about() const override {
    return {.name = "analyze",
            .summary = "Measure how far a filter is from a convolution",
            .usage = "[-f FILTER] [--synthesis FILTER] [OPTION...]",
            .examples = {"pyrblur analyze -f quasi --plot quasi.svg",
                         "pyrblur analyze --best-mask --synthesis cubic"}};
  }

  void declare(Options& options) override {
    filter_.declare(options, "Analysis filter (gaussian), or a mask such as 13,19,19,13");
    options.flag("--best-mask", "Find the symmetric 4-tap mask with the least epsilon", best_mask_);
    options.text("--plot", "FILE", "Draw the responses as SVG", plot_).path();
    options.flag("--json", "Print one JSON object", json_);
  }

  ExitCode run() override {
    if (best_mask_ && filter_.names_analysis())
      throw UsageError("--best-mask chooses the filter; leave out --filter");
    const bool plot_takes_stdout = !plot_.empty() && locate(plot_, STDOUT_FILENO).descriptor == STDOUT_FILENO;
    if (plot_takes_stdout && json_) throw UsageError("--json and --plot cannot both have standard output");
    std::optional<PaperFilter> filter = filter_.resolve(best_mask_ ? "quasi" : "gaussian");
    if (filter && best_mask_) filter->analysis = best_four_tap_kernel(filter->synthesis);

    const Response response = measure_response(filter);
    const std::string name = filter ? filter->analysis.name : "gaussian";
    const std::string title =
        filter ? fmt::format("{} analysis, {} synthesis", name, filter->synthesis.name) : name;
    if (!plot_.empty()) save(plot_, plot_response(response, title));
    if (json_) {
      print_json(Json::Object{{"filter", name},
                              {"synthesis", filter ? Json(filter->synthesis.name) : Json()},
                              {"epsilon", response.epsilon},
                              {"epsilon0", response.epsilon0},
                              {"sigma", response.sigma}});
    } else if (!plot_takes_stdout) {
      print(fmt::format(
          "{}\nepsilon   {:.6f}\nepsilon0  {:.6f}\nsigma     {:.6f} pixels of the coarsest level\n", title,
          response.epsilon, response.epsilon0, response.sigma));
    }
    return ExitCode::ok;
  }

 private:
  ops::FilterParameters filter_;
  bool best_mask_ = false;
  std::string plot_;
  bool json_ = false;
};

}  // namespace

std::unique_ptr<Tool> analyze_command() { return std::make_unique<AnalyzeCommand>(); }

}  // namespace pyrblur::cli
