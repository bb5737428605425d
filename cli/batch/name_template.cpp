#include "cli/batch/name_template.h"

#include <algorithm>
#include <array>
#include <filesystem>

namespace pyrblur::cli::batch {

namespace {

// Returns the path that `folder` gets when it is mirrored inside another folder: without its root, and
// without ".." components.
std::string confined(const std::string& folder) {
  std::filesystem::path inside;
  for (const auto& step : std::filesystem::path(folder).lexically_normal().relative_path()) {
    if (step != ".." && step != "." && !step.empty()) inside /= step;
  }
  return inside.empty() ? "." : inside.string();
}

// Returns whether joining `name` and `rest` forms a ".." component, as can happen with the stem of "...jpg".
bool makes_parent_step(std::string_view name, std::string_view rest) {
  const std::string step =
      std::string(name.substr(name.rfind('/') + 1)).append(rest.substr(0, rest.find('/')));
  return step == "..";
}

}  // namespace

NameParts::NameParts(std::string_view path) {
  const std::size_t slash = path.rfind('/');
  folder = slash == std::string_view::npos ? "." : path.substr(0, std::max<std::size_t>(slash, 1));
  const std::string_view name = path.substr(slash + 1);
  const std::size_t dot = name.rfind('.');
  const bool has_extension = dot != std::string_view::npos && dot > 0 &&
                             name.find_first_not_of("0123456789", dot + 1) != std::string_view::npos;
  stem = has_extension ? name.substr(0, dot) : name;
  if (has_extension) extension = name.substr(dot + 1);
}

NameTemplate NameTemplate::literal(std::string text) {
  NameTemplate name(std::move(text));
  name.frame_field_.reset();
  name.is_literal_ = true;
  return name;
}

std::string NameTemplate::expand(const FieldValues& values) const {
  if (is_literal_) return text_;
  const NameParts& input = values.input;
  const std::array<std::pair<std::string_view, std::string>, 6> fields{{
      {"{dir}", confined(input.folder)},
      {"{stem}", input.stem},
      {".{ext}", input.extension.empty() ? "" : '.' + input.extension},
      {"{ext}", input.extension},
      {"{size}", values.size},
      {"{level}", std::to_string(values.level)},
  }};
  // The frame number is filled in first, because digits cannot form another field.
  const std::string numbered =
      frame_field_ && values.frame ? frame_field_->fill(text_, *values.frame) : text_;
  std::string name;
  std::string_view rest = numbered;
  // {dir} is the input's real folder only at the start of the template. Elsewhere it is made relative.
  if (rest.starts_with(fields[0].first)) {
    name = input.folder;
    rest.remove_prefix(fields[0].first.size());
  }
  while (!rest.empty()) {
    const auto field = std::find_if(fields.begin(), fields.end(),
                                    [&](const auto& entry) { return rest.starts_with(entry.first); });
    const bool found = field != fields.end();
    name += found ? std::string_view(field->second) : rest.substr(0, 1);
    rest.remove_prefix(found ? field->first.size() : 1);
    if (found && makes_parent_step(name, rest)) name += '_';
  }
  return name;
}

}  // namespace pyrblur::cli::batch
