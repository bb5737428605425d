#include "core/ops/blur/filter_parameters.h"

#include "core/error.h"

namespace pyrblur::ops {
namespace {

template <class Filter>
std::vector<std::string> names_of(std::span<const Filter> filters, std::vector<std::string> names = {}) {
  for (const Filter& filter : filters) names.push_back(filter.name);
  return names;
}

}  // namespace

void FilterParameters::declare(Parameters& parameters, std::string filter_help) {
  parameters.text("-f,--filter", "F", std::move(filter_help), analysis_)
      .suggest(names_of(analysis_filters(), {"gaussian"}));
  parameters
      .custom("--synthesis", "F", "Synthesis filter (quadratic), for any filter but gaussian",
              [this](const std::string& name) { synthesis_ = find_synthesis_filter(lower_case(name)); })
      .suggest(names_of(synthesis_filters()));
}

std::optional<PaperFilter> FilterParameters::resolve(const std::string& default_analysis) const {
  const std::string name = names_analysis() ? lower_case(analysis_) : default_analysis;
  if (name != "gaussian")
    return PaperFilter{find_analysis_filter(name), synthesis_.value_or(find_synthesis_filter("quadratic"))};
  if (synthesis_)
    throw UsageError("--synthesis is not for the gaussian filter; add one such as --filter quasi");
  return std::nullopt;
}

}  // namespace pyrblur::ops
