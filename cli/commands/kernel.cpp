#include "core/engine/plan/kernel.h"

#include <fmt/format.h>

#include <cmath>

#include "cli/commands/tool.h"
#include "cli/json.h"
#include "cli/log.h"
#include "core/engine/plan/gaussian.h"
#include "core/error.h"
#include "core/ops/values.h"

namespace pyrblur::cli {
namespace {

constexpr int kMaxRadius = 100000;

class KernelCommand final : public Tool {
 public:
  ops::About about() const override {
    return {.name = "kernel",
            .summary = "Print convolution weights and their merged bilinear taps",
            .usage = "-s SIGMA [OPTION...]",
            .examples = {"pyrblur kernel -s 2 --radius 6", "pyrblur kernel -s 1 --binomial --json"}};
  }

  void declare(Options& options) override {
    options.custom("-s,--sigma", "S", "Standard deviation in pixels",
                   [this](const std::string& text) { set_size(text, ops::Size::Kind::sigma); });
    options.custom("-w,--width", "W", "The same as full width at half maximum",
                   [this](const std::string& text) { set_size(text, ops::Size::Kind::width); });
    options.integer("--radius", "R", "Cut the Gaussian off here (6 sigma, as --method direct does)", radius_,
                    0, kMaxRadius);
    options.flag("--binomial", "The odd row of Pascal's triangle that is nearest in sigma", binomial_);
    options.flag("--json", "Print one JSON object", json_);
  }

  ExitCode run() override {
    if (!sigma_) throw UsageError("no size given; add one such as --sigma 2");
    const std::vector<double> weights = weights_for(*sigma_);
    const int radius = static_cast<int>(weights.size() / 2);
    std::vector<BilinearTap> taps = merge_bilinear_taps(weights);
    for (BilinearTap& tap : taps) tap.offset -= radius;

    if (json_) {
      Json::Array merged;
      for (const BilinearTap& tap : taps)
        merged.emplace_back(Json::Object{{"offset", tap.offset}, {"weight", tap.weight}});
      print_json(Json::Object{{"kind", binomial_ ? "binomial" : "gaussian"},
                              {"sigma", std::sqrt(variance(weights))},
                              {"radius", radius},
                              {"weights", Json::array(weights)},
                              {"taps", merged}});
      return ExitCode::ok;
    }
    std::string text = fmt::format("# {} weights with sigma {:.6g}: offset, weight\n", weights.size(),
                                   std::sqrt(variance(weights)));
    for (int offset = -radius; offset <= radius; ++offset)
      text += fmt::format("{}\t{:.9g}\n", offset, weights[offset + radius]);
    text += fmt::format("\n# {} bilinear taps: offset, weight\n", taps.size());
    for (const BilinearTap& tap : taps) text += fmt::format("{:.9g}\t{:.9g}\n", tap.offset, tap.weight);
    print(text);
    return ExitCode::ok;
  }

 private:
  void set_size(const std::string& text, ops::Size::Kind kind) {
    if (sigma_) throw UsageError("give --sigma or --width, not both");
    const ops::Size size = ops::parse_size(text, kind);
    if (size.length.x.is_percent || size.length.x.amount != size.length.y.amount)
      throw UsageError("a kernel has one axis and no image; give one number of pixels");
    sigma_ = size.on({}).x;
  }

  std::vector<double> weights_for(double sigma) const {
    if (binomial_ && radius_)
      throw UsageError("a binomial kernel's radius follows from its sigma; leave out --radius");
    const double radius =
        binomial_ ? std::round(2 * sigma * sigma) : radius_.value_or(static_cast<int>(kDirectSigmas * sigma));
    if (radius > kMaxRadius)
      throw UsageError(
          fmt::format("this kernel would have a radius of {:.0f}, and the most is {}", radius, kMaxRadius));
    return binomial_ ? binomial_weights(2 * static_cast<int>(radius))
                     : gaussian_weights(sigma, static_cast<int>(radius));
  }

  std::optional<double> sigma_;
  std::optional<int> radius_;
  bool binomial_ = false;
  bool json_ = false;
};

}  // namespace

std::unique_ptr<Tool> kernel_command() { return std::make_unique<KernelCommand>(); }

}  // namespace pyrblur::cli
