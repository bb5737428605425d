#include "core/ops/operation.h"

namespace pyrblur::ops {

Operation chain(const Operation& first, const Operation& second) {
  const auto prepare = [first = first.prepare, second = second.prepare](const Picture& picture,
                                                                        const Context& context) {
    Stages stages = first(picture, context);
    Picture between = stages.empty() ? picture : stages.back().output;
    between.is_float = true;
    for (Stage& stage : second(between, context)) stages.push_back(std::move(stage));
    return stages;
  };
  const auto carry = [first = first.carry, second = second.carry](const Picture& part,
                                                                  const Context& context) {
    const std::optional<Picture> between = first(part, context);
    return between ? second(*between, context) : std::nullopt;
  };
  return {prepare, carry};
}

std::optional<Picture> leave_out_data(const Picture&, const Context&) { return std::nullopt; }

std::optional<Picture> keep_data_if_named(const Picture& part, const Context& context) {
  if (context.output.names_channels()) return part;
  context.job.warn({"its parts that hold only data are left out; EXR output keeps them"});
  return std::nullopt;
}

}  // namespace pyrblur::ops
