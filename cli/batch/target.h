#pragma once

#include "cli/batch/batch.h"
#include "cli/batch/inputs.h"
#include "cli/batch/name_template.h"

namespace pyrblur::cli::batch {

// The value of -o, or of an option like it: a file, a pipe, a folder or a template.
class Target {
 public:
  // `index` is its place in Recipe::targets. Throws UsageError if its fields do not suit the recipe.
  Target(int index, const NamedPath& path, const Recipe& recipe);

  // Throws UsageError if the format that its name asks for does not exist or does not suit the options.
  void check_format(const Settings& settings, bool is_batch) const;

  int index() const { return index_; }
  // The folder that all its outputs lie under; empty if its name starts with a field.
  std::string fixed_folder() const;
  // Whether outputs go to a folder of their own below each input's, as with "{dir}/soft/".
  bool is_below_inputs() const;
  // Whether an output's extension comes from its input.
  bool inherits_extension(bool is_batch) const { return is_folder(is_batch) || name_.has("{ext}"); }
  bool has_frame_field() const { return name_.frame_field().has_value(); }

  // A lone '#' does not count, since it may be part of the name.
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

// The name to take an output's format from. A pipe may be called anything.
std::string name_for_format(const std::string& name, Place::Kind kind);

// The frame number that `name` gets for `input`, if any.
std::optional<int> frame_for(const NameTemplate& name, const Input& input);

}  // namespace pyrblur::cli::batch
