#pragma once

#include "cli/args/options.h"
#include "cli/args/size.h"

// Options that the commands with a kernel share.
namespace pyrblur::cli {

// `what` is turned, as in "Turn the line".
inline Option& declare_angle(Options& options, const std::string& what, double& degrees) {
  return options.real("--angle", "A", "Turn " + what + " anticlockwise, in degrees (0)", degrees, -360, 360);
}

inline Option& declare_edge_option(Options& options, const std::function<void(const EdgeRule&)>& store) {
  return options
      .custom("-e,--edge", "E", "Beyond the border (mirror); per axis as wrap:clamp",
              [store](const std::string& text) { store(parse_edge(text)); })
      .common();
}

// `what` is the option or the command that knows no spheres.
inline void require_flat(Sphere sphere, const std::string& what) {
  if (sphere == Sphere::latlong)
    throw UsageError(what + " has no --edge latlong; wrap:mirror avoids the seam");
  if (sphere == Sphere::cube) throw UsageError(what + " has no --edge cube");
}

inline void declare_flat_edge(Options& options, PerAxis<Edge>& edge) {
  declare_edge_option(options, [&edge](const EdgeRule& rule) {
    require_flat(rule.sphere, "this command");
    edge = rule.edge;
  }).suggest({"mirror", "clamp", "wrap", "zero"});
}

}  // namespace pyrblur::cli
