#include <cmath>

#include "cli/fuzz/fuzz.h"
#include "core/ops/values.h"
#include "core/text.h"

namespace pyrblur::cli {

// The first byte picks the parser.
void fuzz(std::string_view input) {
  if (input.empty()) return;
  const int choice = static_cast<unsigned char>(input[0]) % 7;
  input.remove_prefix(1);
  if (choice == 3) return static_cast<void>(ops::parse_edge(input));
  if (choice == 4) return require(!format_bytes(parse_amount(input, 1024)).starts_with('0'));

  if (choice == 5) return require(ops::parse_region(input).width.amount > 0);
  if (choice == 6) return require(ops::parse_dimensions(input).percent > 0);

  const PerAxis<double> amount =
      ops::parse_size(input, static_cast<ops::Size::Kind>(choice)).on({.display = {0, 0, 999, 999}});
  for (const double value : {amount.x, amount.y}) require(std::isfinite(value) && !std::signbit(value));
  // The text goes into file names.
  require(input.find('/') == input.npos && printable(trim(input)) == trim(input));
}

}  // namespace pyrblur::cli
