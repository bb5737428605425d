#include "core/ops/common/edge_parameter.h"

namespace pyrblur::ops {

Parameter& EdgeParameter::add_to(Parameters& parameters, bool allows_spheres) {
  const auto store = [this, allows_spheres](const std::string& text) {
    rule_ = parse_edge(text);
    if (!allows_spheres) require_flat("this command");
  };
  return parameters.custom("-e,--edge", "E", "Beyond the border (mirror); per axis as wrap:clamp", store)
      .typed(Parameter::Type::edge)
      .common();
}

void EdgeParameter::declare(Parameters& parameters) {
  add_to(parameters, true).suggest({"mirror", "clamp", "wrap", "zero", "latlong", "cube"});
}

void EdgeParameter::declare_flat(Parameters& parameters) {
  add_to(parameters, false).suggest({"mirror", "clamp", "wrap", "zero"});
}

void EdgeParameter::require_flat(const std::string& what) const {
  if (rule().sphere == Sphere::latlong)
    throw UsageError(what + " has no --edge latlong; wrap:mirror avoids the seam");
  if (rule().sphere == Sphere::cube) throw UsageError(what + " has no --edge cube");
}

void EdgeParameter::warn_if_sphere(const Picture& picture, const Job& job) const {
  if (picture.sphere == Sphere::none || is_given()) return;
  job.host.warn(
      {picture.sphere == Sphere::cube
           ? "it is tagged as a cube map, but this works on it as a flat strip, so its faces will not join"
           : "it is tagged as a lat-long map, but this works on it as a flat picture, so it will have a "
             "seam"});
}

}  // namespace pyrblur::ops
