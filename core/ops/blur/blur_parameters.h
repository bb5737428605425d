#pragma once

#include <string>

#include "core/ops/blur/blur.h"
#include "core/ops/blur/filter_parameters.h"
#include "core/ops/common/edge_parameter.h"

namespace pyrblur::ops {

// The parameters that describe a blur as its user thinks of it: along the displayed axes, and perhaps in
// proportion to the picture. An operation declares those that it honours, and the others keep their defaults.
class BlurParameters {
 public:
  // Declares --sigma and --width. `what` completes the help's "Standard deviation of ...".
  void declare_size(Parameters& parameters, const std::string& what = "the blur");
  // Declares --levels, --filter, --synthesis and --method.
  void declare_method(Parameters& parameters);

  EdgeParameter edge;

  bool has_size() const { return !sizes_.sizes.empty(); }
  // Throws UsageError unless there is a size and the parameters go together. Returns the blur as far as it is
  // known without a picture; a size in percent is checked on each picture instead.
  BlurSpec check() const;
  // Returns the option that keeps the blur off the GPU, or empty text if there is none.
  std::string cpu_only_cause() const;

  // Returns the blur in the pixels and the stored axes of a picture, whatever the picture is tagged as.
  BlurSpec on(const Picture& picture, const Context& context) const;
  // This form is for an operation that can work on a sphere. It follows the picture's tag unless --edge was
  // given, and warns if it cannot.
  BlurSpec following_tag(const Picture& picture, const Context& context) const;

 private:
  BlurSpec spec_of(const Size& size, const Picture& picture) const;

  SizeList sizes_;
  FilterParameters filter_;
  Method method_ = Method::pyramid;
};

// Returns a blur that was made for a picture's stored axes, along the displayed axes instead.
BlurSpec upright_spec(BlurSpec spec, int orientation);

}  // namespace pyrblur::ops
