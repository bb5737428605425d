#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "cli/batch/frames.h"

namespace pyrblur::cli::batch {

// A path, split into the values of {dir}, {stem} and {ext}.
struct NameParts {
  explicit NameParts(std::string_view path);
  std::string file_name() const { return extension.empty() ? stem : stem + '.' + extension; }

  std::string folder;     // This is "." if the path has no folder.
  std::string stem;       // A frame number is not an extension, so the stem of "shot.0001" is the whole name.
  std::string extension;  // The dot is not included.
};

struct FieldValues {
  NameParts input;
  std::string size;
  int level = 0;
  std::optional<int> frame;  // If this is not set, a frame field is left unexpanded.
};

// A file name that may contain {dir}, {stem}, {ext}, {size}, {level} or a frame field. Other braces are
// ordinary characters.
class NameTemplate {
 public:
  explicit NameTemplate(std::string text) : text_(std::move(text)), frame_field_(FrameField::find(text_)) {}
  // Makes a template without fields, for the name of an existing file that may contain any characters.
  static NameTemplate literal(std::string text);

  const std::string& text() const { return text_; }
  bool has(std::string_view field) const { return !is_literal_ && text_.find(field) != std::string::npos; }
  const std::optional<FrameField>& frame_field() const { return frame_field_; }

  // Fills in the fields. The values are not expanded in turn, so a file named "{size}#.png" keeps that name.
  std::string expand(const FieldValues& values) const;

 private:
  std::string text_;
  std::optional<FrameField> frame_field_;
  bool is_literal_ = false;
};

}  // namespace pyrblur::cli::batch
