#include "core/ops/levels/level_label.h"

#include <fmt/format.h>

#include "core/error.h"
#include "core/text.h"

namespace pyrblur::ops {
namespace {

constexpr int kFormatVersion = 1;
constexpr const char* kNote = "pyramid";

}  // namespace

std::map<std::string, std::string> LevelLabel::to_notes() const {
  return {{kNote,
           fmt::format("{} {} {} {}", kFormatVersion, laplacian ? "laplacian" : "gaussian", level, count)}};
}

std::optional<LevelLabel> LevelLabel::of(const Picture& part) {
  const auto note = part.notes.find(kNote);
  if (note == part.notes.end()) return std::nullopt;
  const std::vector<std::string_view> words = split(note->second, ' ');
  const auto number = [&](std::size_t index) {
    return index < words.size() ? to_integer(words[index]).value_or(-1) : -1;
  };
  if (number(0) > kFormatVersion)
    throw Error(fmt::format("its level format {} needs a later pyrblur", number(0)));
  if (number(0) != kFormatVersion || number(2) < 0 || number(3) <= number(2) ||
      number(3) > LevelLabel::kMostLevels) {
    throw Error(fmt::format("its attribute pyrblur:{} is damaged: '{}'", kNote, note->second));
  }
  return LevelLabel{words[1] == "laplacian", static_cast<int>(number(2)), static_cast<int>(number(3))};
}

}  // namespace pyrblur::ops
