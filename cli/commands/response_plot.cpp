#include "cli/commands/response_plot.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "core/text.h"

namespace pyrblur::cli {
namespace {

constexpr double kLeft = 60;
constexpr double kRight = 620;
constexpr double kTop = 60;
constexpr double kBottom = 350;
constexpr std::array<const char*, 4> kPhaseColours{"#0072b2", "#e69f00", "#d55e00", "#009e73"};

std::string escaped(std::string_view text) {
  return replace_all(replace_all(replace_all(printable(text), "&", "&amp;"), "<", "&lt;"), ">", "&gt;");
}

std::string label(double x, double y, std::string_view anchor, std::string_view text,
                  std::string_view colour = "#222") {
  return fmt::format(R"(<text x="{:.1f}" y="{:.1f}" text-anchor="{}" fill="{}">{}</text>)"
                     "\n",
                     x, y, anchor, colour, escaped(text));
}

std::string rule(double x1, double y1, double x2, double y2) {
  return fmt::format(R"(<path d="M{:.1f} {:.1f}L{:.1f} {:.1f}" stroke="#ddd"/>)"
                     "\n",
                     x1, y1, x2, y2);
}

class Axes {
 public:
  explicit Axes(const Response& response)
      : step_(response.step), middle_(static_cast<int>(response.average.size() / 2)) {
    int reach = 1;
    for (const Response::Curve& curve : response.phases) {
      const auto [least, most] = std::minmax_element(curve.begin(), curve.end());
      low_ = std::min(low_, *least);
      high_ = std::max(high_, 1.05 * *most);
      const auto first = std::find_if(curve.begin(), curve.end(), [limit = 1e-3 * *most](double value) {
        return std::abs(value) > limit;
      });
      reach = std::max(reach, middle_ - static_cast<int>(first - curve.begin()));
    }
    half_width_ = static_cast<int>(std::ceil(reach * step_));
  }

  std::string grid() const {
    std::string svg;
    for (int tick = -half_width_; tick <= half_width_; ++tick) {
      svg += rule(x(tick), kTop, x(tick), kBottom) +
             label(x(tick), kBottom + 18, "middle", std::to_string(tick));
    }
    const double pace = std::pow(10, std::floor(std::log10(high_ / 1.5)));
    for (int tick = static_cast<int>(low_ / pace); tick * pace <= high_; ++tick) {
      svg += rule(kLeft, y(tick * pace), kRight, y(tick * pace)) +
             label(kLeft - 8, y(tick * pace) + 4, "end", fmt::format("{:.3g}", tick * pace));
    }
    return svg +
           label(x(0), kBottom + 38, "middle", "distance from the point, in pixels of the coarsest level");
  }

  std::string line(const Response::Curve& curve, std::string_view style) const {
    std::string points;
    const int reach = std::min(static_cast<int>(half_width_ / step_), middle_);
    for (int at = -reach; at <= reach; at += std::max(reach / 150, 1))
      points += fmt::format("{:.1f},{:.1f} ", x(at * step_), y(curve[middle_ + at]));
    return fmt::format(R"(<polyline fill="none" {} points="{}"/>)"
                       "\n",
                       style, points);
  }

 private:
  double x(double offset) const { return std::lerp(kLeft, kRight, (offset / half_width_ + 1) / 2); }
  double y(double value) const { return std::lerp(kBottom, kTop, (value - low_) / (high_ - low_)); }

  double step_;
  int middle_;
  int half_width_;
  double low_ = 0;
  double high_ = 0;
};

}  // namespace

std::string plot_response(const Response& response, const std::string& title) {
  const Axes axes(response);
  std::string svg =
      R"(<svg xmlns="http://www.w3.org/2000/svg" width="640" height="400" font-family="sans-serif" font-size="13">)"
      "\n"
      R"(<rect width="640" height="400" fill="#fff"/>)"
      "\n";
  svg += label(kLeft, 24, "start", title);
  svg += label(kLeft, 44, "start",
               fmt::format("epsilon {:.4f}, epsilon0 {:.4f}, sigma {:.4f}", response.epsilon,
                           response.epsilon0, response.sigma));
  svg += axes.grid();
  double legend = kTop + 18;
  for (std::size_t phase = 0; phase < kPhaseColours.size(); ++phase, legend += 18) {
    const Response::Curve& curve = response.phases[phase * response.phases.size() / kPhaseColours.size()];
    svg += axes.line(curve, fmt::format(R"(stroke="{}" stroke-width="1.5")", kPhaseColours[phase]));
    svg += label(kRight - 8, legend, "end", fmt::format("point at {}/{}", phase, kPhaseColours.size()),
                 kPhaseColours[phase]);
  }
  svg += axes.line(response.average, R"(stroke="#222" stroke-width="2" stroke-dasharray="6 4")");
  return svg + label(kRight - 8, legend, "end", "average (dashed)") + "</svg>\n";
}

}  // namespace pyrblur::cli
