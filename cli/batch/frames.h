#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace pyrblur::cli::batch {

// Parses a frame list such as "1001-1240", "1-100x2" or "-5-5,10". Returns the frames in the order given,
// without duplicates. Throws UsageError.
std::vector<int> parse_frames(std::string_view text);

// A placeholder for the frame number in a file name: a run of '#', "%d" or "%04d".
struct FrameField {
  std::string spelling;
  int digits = 1;

  // Returns the widest field in a name, so in "take #2/shot.####.exr" the lone '#' is an ordinary character.
  // A lone '#' or "%d" in the name of a folder is never a field.
  static std::optional<FrameField> find(std::string_view name);

  std::string format(int frame) const;
  // Returns `pattern` with every field of this spelling replaced by the frame number.
  std::string fill(std::string_view pattern, int frame) const;
  // Returns the frame number that turns `pattern` into `name`, if there is one.
  std::optional<int> match(std::string_view pattern, std::string_view name) const;
};

// Returns the number at the end of a stem such as "shot.1001", if there is one.
std::optional<int> trailing_number(std::string_view stem);

}  // namespace pyrblur::cli::batch
