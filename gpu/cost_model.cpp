#include "gpu/cost_model.h"

#include <fmt/format.h>

#include <algorithm>

#include "gpu/pipeline.h"

namespace pyrblur::gpu {
namespace {

constexpr double kCostOfAByte = 8;
constexpr double kCostOfAContext = 4e9;
// Each trip waits for the device, however little it moves.
constexpr double kCostOfATrip = 2e7;

// Returns the cost of filtering one channel along one axis after the other, in the cheaper order.
double multiply_adds_of(const Pass& pass) {
  return std::min(taps_in_order(pass.x, pass.y), taps_in_order(pass.y, pass.x));
}

}  // namespace

Workload Workload::of(const Plan& plan, const Packings& packings) {
  const Pass& first = plan.passes.front();
  const Pass& last = plan.passes.back();
  Workload work{.bytes_moved = static_cast<double>(
                    packings.input.row_bytes(first.x.input_length) * first.y.input_length +
                    packings.output.row_bytes(last.x.output_length) * last.y.output_length)};
  for (const Pass& pass : plan.passes) work.multiply_adds += multiply_adds_of(pass) * packings.input.channels;
  return work;
}

Workload Workload::of(const DiscPlan& plan, Shape level) {
  const double samples = 1.0 * plan.width * plan.height * level.channels;
  return {4 * samples * static_cast<double>(plan.weights.size()),
          sizeof(float) * samples + static_cast<double>(level.float_bytes())};
}

std::string Workload::reason_to_decline(std::size_t images) const {
  const double saving = multiply_adds - kCostOfAByte * bytes_moved;
  if (saving <= 0) {
    return fmt::format("its {:.1f} multiply-adds for each byte moved would not repay the transfers",
                       multiply_adds / bytes_moved);
  }
  if ((saving - kCostOfATrip) * static_cast<double>(images) <= kCostOfAContext)
    return "the run is too small to repay opening a GL context";
  return "";
}

}  // namespace pyrblur::gpu
