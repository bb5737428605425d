#pragma once

#include "cli/args/options.h"
#include "cli/args/size.h"

// What the commands with other kernels than an upright Gaussian share.
namespace pyrblur::cli {

// `what` is turned, as in "Turn the line".
inline Option& declare_angle(Options& options, const std::string& what, double& degrees) {
  return options.real("--angle", "A", "Turn " + what + " anticlockwise, in degrees (0)", degrees, -360, 360);
}

inline void declare_flat_edge(Options& options, PerAxis<Edge>& edge) {
  options
      .custom("-e,--edge", "E", "Beyond the border (mirror); per axis as wrap:clamp",
              [&edge](const std::string& text) {
                const EdgeRule rule = parse_edge(text);
                if (rule.latlong)
                  throw UsageError("latlong is only for a Gaussian; wrap:mirror avoids the seam");
                edge = rule.edge;
              })
      .suggest({"mirror", "clamp", "wrap", "zero"})
      .common();
}

}  // namespace pyrblur::cli
