#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace pyrblur::cli::batch {

// "1001-1240", "1-100x2", "-5-5,10": the frames in the order given, each once. Throws UsageError.
std::vector<int> parse_frames(std::string_view text);

// The place for a frame number in a name: a run of '#', "%d" or "%04d".
struct FrameField {
  std::string spelling;
  int digits = 1;

  // The widest field in a name, so that in "take #2/shot.####.exr" the lone '#' is just a character. So is
  // any lone '#' or "%d" in the name of a folder.
  static std::optional<FrameField> find(std::string_view name);

  std::string format(int frame) const;
  // `pattern` with each field of this spelling filled in.
  std::string fill(std::string_view pattern, int frame) const;
  // The frame that turns `pattern` into `name`, if there is one.
  std::optional<int> match(std::string_view pattern, std::string_view name) const;
};

// The number that a stem such as "shot.1001" ends in.
std::optional<int> trailing_number(std::string_view stem);

}  // namespace pyrblur::cli::batch
