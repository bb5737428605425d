#include "cli/batch/frames.h"

#include <fmt/format.h>

#include <algorithm>
#include <unordered_set>

#include "core/error.h"
#include "core/text.h"

namespace pyrblur::cli::batch {
namespace {

constexpr std::string_view kDigits = "0123456789";
constexpr std::int64_t kLargestFrame = 999'999'999;
constexpr std::int64_t kMostFrames = 1'000'000;
constexpr std::int64_t kMostDigits = 32;

std::optional<int> to_frame(std::string_view text) {
  const auto number = to_integer(trim(text));
  if (!number || *number < -kLargestFrame || *number > kLargestFrame) return std::nullopt;
  return static_cast<int>(*number);
}

struct FrameRange {
  int first;
  int last;
  int step;
};

FrameRange parse_range(std::string_view text) {
  const std::size_t x = text.find('x');
  const std::string_view ends = text.substr(0, x);
  const std::size_t dash = ends.find('-', 1);  // A dash at the start is a minus sign.
  const auto first = to_frame(ends.substr(0, dash));
  const auto last = dash == std::string_view::npos ? first : to_frame(ends.substr(dash + 1));
  const auto step = x == std::string_view::npos ? 1 : to_frame(text.substr(x + 1));
  if (!first || !last || step < 1) {
    throw UsageError(fmt::format("'{}' is not a frame or a range such as 1001-1240 or 1-100x2", text));
  }
  if (first > last) throw UsageError(fmt::format("'{}' runs backwards; write {}-{}", text, *last, *first));
  return {*first, *last, *step};
}

std::optional<FrameField> field_at_start(std::string_view text) {
  if (text.starts_with('#')) {
    const std::string_view run = text.substr(0, text.find_first_not_of('#'));
    return FrameField{std::string(run), static_cast<int>(run.size())};
  }
  if (text.starts_with("%d")) return FrameField{"%d", 1};
  // The width must start with a zero, because the "%20d" in "50%20done" is an escaped space and a letter.
  if (!text.starts_with("%0")) return std::nullopt;
  const std::size_t end = text.find_first_not_of(kDigits, 1);
  const std::int64_t digits = to_integer(text.substr(1, end - 1)).value_or(0);
  if (end == std::string_view::npos || text[end] != 'd' || digits < 1 || digits > kMostDigits)
    return std::nullopt;
  return FrameField{std::string(text.substr(0, end + 1)), static_cast<int>(digits)};
}

}  // namespace

std::vector<int> parse_frames(std::string_view text) {
  std::vector<int> frames;
  std::unordered_set<int> seen;
  std::int64_t count = 0;
  for (const std::string_view piece : split(text, ',')) {
    const FrameRange range = parse_range(trim(piece));
    count += (std::int64_t{range.last} - range.first) / range.step + 1;
    if (count > kMostFrames) throw UsageError(fmt::format("one run takes at most {} frames", kMostFrames));
    for (int frame = range.first; frame <= range.last; frame += range.step) {
      if (seen.insert(frame).second) frames.push_back(frame);
    }
  }
  return frames;
}

std::optional<FrameField> FrameField::find(std::string_view name) {
  const std::size_t file_name = name.rfind('/') + 1;
  std::optional<FrameField> widest;
  for (std::size_t at = 0; at < name.size();) {
    const auto field = field_at_start(name.substr(at));
    const bool counts = field && (field->digits > 1 || at >= file_name);
    if (counts && (!widest || field->digits >= widest->digits)) widest = field;
    at += field ? field->spelling.size() : 1;
  }
  return widest;
}

std::string FrameField::format(int frame) const { return fmt::format("{:0{}}", frame, digits); }

std::string FrameField::fill(std::string_view pattern, int frame) const {
  const std::size_t start = digits > 1 ? 0 : pattern.rfind('/') + 1;
  return std::string(pattern.substr(0, start)) + replace_all(pattern.substr(start), spelling, format(frame));
}

std::optional<int> FrameField::match(std::string_view pattern, std::string_view name) const {
  const std::size_t start = pattern.find(spelling);
  if (start >= name.size()) return std::nullopt;
  // The text after the field may start with digits too, so try each length.
  const std::size_t end = std::min(name.find_first_not_of(kDigits, start + 1), name.size());
  for (std::size_t length = 1; start + length <= end; ++length) {
    const auto frame = to_frame(name.substr(start, length));
    if (frame && fill(pattern, *frame) == name) return frame;
  }
  return std::nullopt;
}

std::optional<int> trailing_number(std::string_view stem) {
  return to_frame(stem.substr(stem.find_last_not_of(kDigits) + 1));
}

}  // namespace pyrblur::cli::batch
