#include "core/ops/step.h"

namespace pyrblur::ops {

Step::Step(std::unique_ptr<Operation> instance) : operation(std::move(instance)) {
  operation->declare(parameters);
  const Traits::Masking masking = operation->traits().masking;
  if (masking != Traits::Masking::none)
    selection.declare(parameters, masking == Traits::Masking::marks_holes);
}

void Step::check(const Environment& environment) {
  if (operation->traits().masking == Traits::Masking::none && selection.is_given())
    throw UsageError("--grow changes the size, so it takes no --mask or --region");
  selection.check();
  operation->check(environment);
}

std::vector<std::string> Step::size_texts() const {
  for (const Parameter& parameter : parameters.all()) {
    if (parameter.sizes != nullptr) return parameter.sizes->texts;
  }
  return {};
}

}  // namespace pyrblur::ops
