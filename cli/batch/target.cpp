#include "cli/batch/target.h"

#include <fmt/format.h>
#include <unistd.h>

#include "cli/args/formats.h"
#include "cli/log.h"
#include "core/io/formats.h"

namespace pyrblur::cli::batch {
namespace {

bool has_image_extension(const std::string& name) {
  return !io::format_extension(NameParts(name).extension).empty();
}

void check_fields(const NamedPath& path, const NameTemplate& name, const Recipe& recipe) {
  const auto refuse = [&](std::string_view cause) {
    throw UsageError(fmt::format("{} {}: {}", path.option, path.value, cause));
  };
  if (name.has("{size}") && recipe.sizes.empty()) refuse("this command has no size to put in {size}");
  if (name.has("{level}") && !recipe.has_levels) refuse("this command has no level to put in {level}");
  if (!name.has("{size}") && recipe.sizes.size() > 1) {
    refuse("several sizes need {size} in the name, as in '{stem}_{size}.{ext}'");
  }
  if (!name.has("{level}") && recipe.has_levels)
    refuse("the levels need {level} in the name, as in 'p{level}.exr'");
}

}  // namespace

Target::Target(int index, const NamedPath& path, const Recipe& recipe)
    : index_(index), name_(path.value), kind_(locate(path.value, STDOUT_FILENO).kind) {
  if (kind_ == Place::Kind::folder) name_ = NameTemplate::literal(path.value);
  if (kind_ != Place::Kind::folder && path.value.ends_with('/') &&
      file_id(path.value.substr(0, path.value.size() - 1))) {
    throw UsageError(fmt::format("{} {}: that is a file, not a folder", path.option, path.value));
  }
  check_fields(path, name_, recipe);
}

void Target::check_format(const Settings& settings, bool is_batch) const {
  // If the extension comes from the input, an unsuitable extension fails only that input's job.
  if (inherits_extension(is_batch)) return;
  const std::string name =
      name_for_format(name_.expand({.input = NameParts("a"), .size = "1", .frame = 1}), kind_);
  const io::FileFormat* const asked = settings.format;
  const io::FileFormat* const named = asked != nullptr ? io::find_format(NameParts(name).extension)
                                                       : format_of_name(name, settings.read.codec);
  if (named == nullptr) return;
  if (asked == nullptr) return require_suitable(*named, settings.write);
  if (named != asked) {
    log::warning(fmt::format("{} gets the format {}, as --format says, although its name says {}",
                             name_.text(), asked->extension(), named->extension()));
  }
}

std::string Target::fixed_folder() const {
  // The common prefix of two different expansions is the text before the first field.
  const std::string a = name_.expand({.input = NameParts("a/a.a"), .size = "a", .level = 1, .frame = 1});
  const std::string b = name_.expand({.input = NameParts("b/b.b"), .size = "b", .level = 2, .frame = 2});
  const std::string fixed(a.begin(), std::mismatch(a.begin(), a.end(), b.begin(), b.end()).first);
  return a == b && is_folder(true) ? a : fixed.substr(0, fixed.rfind('/') + 1);
}

bool Target::is_below_inputs() const {
  constexpr std::string_view kStart = "{dir}/";
  if (!name_.has(kStart) || !name_.text().starts_with(kStart)) return false;
  const std::string rest = name_.text().substr(kStart.size());
  return (is_folder(true) ? !rest.empty() : rest.find('/') != std::string::npos) && !rest.starts_with("./") &&
         rest.find("..") == std::string::npos;
}

bool Target::is_folder(bool is_batch) const {
  const std::string& text = name_.text();
  if (kind_ == Place::Kind::folder || text.ends_with('/')) return true;
  // In a batch, a name that does not exist yet must be a folder if it has neither an image extension nor a
  // field that tells the outputs apart.
  const bool is_numbered = name_.frame_field() && name_.frame_field()->digits > 1;
  return is_batch && kind_ == Place::Kind::missing && !name_.has("{stem}") && !name_.has("{ext}") &&
         !is_numbered && !has_image_extension(text);
}

std::string Target::name_for(const Input& input, const FieldValues& values, bool is_batch) const {
  FieldValues numbered = values;
  numbered.frame = frame_for(name_, input);
  std::string name = name_.expand(numbered);
  if (!is_folder(is_batch)) return name;
  if (!name.ends_with('/')) name += '/';
  if (!name_.has("{dir}")) name += input.relative.substr(0, input.relative.rfind('/') + 1);
  return name + values.input.file_name();
}

std::string name_for_format(const std::string& name, Place::Kind kind) {
  return kind == Place::Kind::pipe && !has_image_extension(name) ? "-" : name;
}

std::optional<int> frame_for(const NameTemplate& name, const Input& input) {
  if (input.frame) return input.frame;
  // Outside a sequence, a lone '#' or "%d" is more likely to be part of the name.
  if (!name.frame_field() || name.frame_field()->digits < 2) return std::nullopt;
  return trailing_number(NameParts(input.relative).stem);
}

}  // namespace pyrblur::cli::batch
