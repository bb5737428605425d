#include "cli/batch/name_template.h"

#include <algorithm>
#include <array>

namespace pyrblur::cli::batch {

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
      {"{dir}", input.folder},
      {"{stem}", input.stem},
      {".{ext}", input.extension.empty() ? "" : '.' + input.extension},
      {"{ext}", input.extension},
      {"{size}", values.size},
      {"{level}", std::to_string(values.level)},
  }};
  // The frame goes first, because digits cannot form another field.
  const std::string numbered =
      frame_field_ && values.frame ? frame_field_->fill(text_, *values.frame) : text_;
  std::string name;
  for (std::string_view rest = numbered; !rest.empty();) {
    const auto field = std::find_if(fields.begin(), fields.end(),
                                    [&](const auto& entry) { return rest.starts_with(entry.first); });
    const bool found = field != fields.end();
    name += found ? std::string_view(field->second) : rest.substr(0, 1);
    rest.remove_prefix(found ? field->first.size() : 1);
  }
  return name;
}

}  // namespace pyrblur::cli::batch
