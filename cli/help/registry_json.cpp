// Describes the operations as JSON, for the tests that must cover every operation without naming any.

#include "cli/help/help.h"
#include "cli/json.h"

namespace pyrblur::cli {
namespace {

Json describe_parameter(const ops::Parameter& parameter) {
  // These are in the order of ops::Parameter::Type.
  constexpr const char* kTypes[] = {"flag",   "real",   "integer",    "choice", "text",   "length",
                                    "size",   "levels", "dimensions", "edge",   "region", "offset",
                                    "colour", "image",  "output",     "path"};
  static_assert(std::size(kTypes) == static_cast<std::size_t>(ops::Parameter::Type::path) + 1);
  Json::Object fields{{"name", parameter.long_name},
                      {"type", kTypes[static_cast<int>(parameter.type)]},
                      {"repeatable", parameter.is_repeatable}};
  if (!parameter.short_name.empty()) fields.emplace_back("short_name", parameter.short_name);
  if (parameter.range) {
    fields.emplace_back("least", parameter.range->first);
    fields.emplace_back("most", parameter.range->second);
  }
  if (parameter.default_value) fields.emplace_back("default", *parameter.default_value);
  if (!parameter.suggestions.empty()) fields.emplace_back("choices", Json::array(parameter.suggestions));
  return fields;
}

Json describe_operation(ops::Operation& operation) {
  constexpr const char* kPlaces[] = {"anywhere", "first", "last"};
  constexpr const char* kMaskings[] = {"none", "mixes", "marks_holes"};
  ops::Parameters parameters;
  operation.declare(parameters);
  Json::Array described;
  for (const ops::Parameter& parameter : parameters.all()) described.push_back(describe_parameter(parameter));
  const ops::Traits traits = operation.traits();
  return Json::Object{{"name", operation.about().name},
                      {"examples", Json::array(operation.about().examples)},
                      {"place", kPlaces[static_cast<int>(traits.place)]},
                      {"masking", kMaskings[static_cast<int>(traits.masking)]},
                      {"has_levels", traits.has_levels},
                      {"parameters", described}};
}

}  // namespace

std::string registry_json() {
  Json::Array operations;
  for (const std::string& name : ops::operation_names())
    operations.push_back(describe_operation(*ops::make_operation(name)));
  return json_line(Json::Object{{"operations", operations}});
}

}  // namespace pyrblur::cli
