#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "cli/batch/frames.h"

namespace pyrblur::cli::batch {

// A path cut into what {dir}, {stem} and {ext} stand for.
struct NameParts {
  explicit NameParts(std::string_view path);
  std::string file_name() const { return extension.empty() ? stem : stem + '.' + extension; }

  std::string folder;     // "." if there is none
  std::string stem;       // "shot.0001" is all stem
  std::string extension;  // without its dot
};

struct FieldValues {
  NameParts input;
  std::string size;
  int level = 0;
  std::optional<int> frame;  // without one, a frame field stays as it is
};

// A name with {dir}, {stem}, {ext}, {size}, {level} or a frame field. Other braces are just characters.
class NameTemplate {
 public:
  explicit NameTemplate(std::string text) : text_(std::move(text)), frame_field_(FrameField::find(text_)) {}
  // For the name of something that exists, whatever characters it has.
  static NameTemplate literal(std::string text);

  const std::string& text() const { return text_; }
  bool has(std::string_view field) const { return !is_literal_ && text_.find(field) != std::string::npos; }
  const std::optional<FrameField>& frame_field() const { return frame_field_; }

  // Values are put in as they are: a file named "{size}#.png" keeps that name.
  std::string expand(const FieldValues& values) const;

 private:
  std::string text_;
  std::optional<FrameField> frame_field_;
  bool is_literal_ = false;
};

}  // namespace pyrblur::cli::batch
