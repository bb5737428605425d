#pragma once

#include "cli/batch/batch.h"
#include "cli/batch/inputs.h"
#include "cli/batch/name_template.h"

namespace pyrblur::cli::batch {

// The value of -o, or of an option like it: a file, a pipe, a folder or a template.
class Target {
 public:
  // `index` is the target's position in Recipe::targets. Throws UsageError if the template's fields do not
  // suit the recipe.
  Target(int index, const NamedPath& path, const Recipe& recipe);

  // Throws UsageError if the target's name asks for a format that does not exist or does not suit the
  // options.
  void check_format(const Settings& settings, bool is_batch) const;

  int index() const { return index_; }
  // Returns the folder that contains all the target's outputs, or empty text if the name starts with a field.
  std::string fixed_folder() const;
  // Returns whether the outputs go to a subfolder of each input's folder, as with "{dir}/soft/".
  bool is_below_inputs() const;
  // Returns whether an output's extension comes from its input.
  bool inherits_extension(bool is_batch) const { return is_folder(is_batch) || name_.has("{ext}"); }
  bool has_frame_field() const { return name_.frame_field().has_value(); }

  // Returns whether the target is a pipe or has a frame field. A lone '#' does not count as a field, since it
  // may be part of the name.
  bool takes_frames_one_by_one() const {
    return kind_ == Place::Kind::pipe || (has_frame_field() && name_.frame_field()->spelling != "#");
  }

  std::string name_for(const Input& input, const FieldValues& values, bool is_batch) const;

 private:
  bool is_folder(bool is_batch) const;

  int index_;
  NameTemplate name_;
  Place::Kind kind_;
};

// Returns the name from which to infer an output's format. A pipe may be called anything, so a pipe without
// an image extension gives "-".
std::string name_for_format(const std::string& name, Place::Kind kind);

// Returns the frame number to put into `name` for `input`, if there is one.
std::optional<int> frame_for(const NameTemplate& name, const Input& input);

}  // namespace pyrblur::cli::batch
