#include "cli/batch/name_template.h"
#include "cli/fuzz/fuzz.h"

namespace pyrblur::cli {

// A template, then a newline and an input's name.
void fuzz(std::string_view input) {
  const std::string text(input.substr(0, input.find('\n')));
  const std::string_view path = input.substr(input.find('\n') + 1);
  batch::FieldValues values{.input = batch::NameParts(path), .size = "1.5%", .level = 2};
  require(path.ends_with(values.input.file_name()));
  require(batch::NameTemplate("{stem}.{ext}").expand(values) == values.input.file_name());

  const batch::NameTemplate name(text);
  if (text.find('{') == std::string::npos) require(name.expand(values) == text);
  const auto& field = name.frame_field();
  if (!field) return;
  field->match(text, path);
  values.frame = -3;
  const std::string one = name.expand(values);
  values.frame = 1001;
  require(one != name.expand(values));
  if (text.find('/') != std::string::npos) return;
  for (const int frame : {-3, 0, 1001}) require(field->match(text, field->fill(text, frame)) == frame);
}

}  // namespace pyrblur::cli
