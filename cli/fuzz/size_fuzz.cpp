#include <cmath>

#include "cli/args/size.h"
#include "cli/fuzz/fuzz.h"
#include "core/text.h"

namespace pyrblur::cli {

// The first byte picks the parser.
void fuzz(std::string_view input) {
  if (input.empty()) return;
  const int choice = static_cast<unsigned char>(input[0]) % 5;
  input.remove_prefix(1);
  if (choice == 3) return static_cast<void>(parse_edge(input));
  if (choice == 4) return require(!format_bytes(parse_amount(input, 1024)).starts_with('0'));

  const Size size = parse_size(input, static_cast<Size::Kind>(choice));
  const PerAxis<double> amount = size.resolve(1000);
  for (const double value : {amount.x, amount.y}) require(std::isfinite(value) && !std::signbit(value));
  // The text goes into file names.
  require(size.text.find('/') == std::string::npos && printable(size.text) == size.text);
  require(parse_size(size.text, size.kind).amount == size.amount);
}

}  // namespace pyrblur::cli
