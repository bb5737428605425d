#include "cli/batch/file_list.h"
#include "cli/fuzz/fuzz.h"
#include "core/text.h"

namespace pyrblur::cli {

// The first byte says whether -0 is given, and which names exist.
void fuzz(std::string_view input) {
  if (input.empty()) return;
  const auto choice = static_cast<unsigned char>(input[0]);
  const auto exists = [&](const std::string& name) { return name.size() % 8 == choice / 2 % 8; };
  for (const std::string& name : batch::parse_file_list(input.substr(1), choice % 2 == 1, exists)) {
    require(!name.empty() && name.find('\0') == std::string::npos);
    require(is_utf8(printable(name)) && printable(name).find('\x1b') == std::string::npos);
  }
}

}  // namespace pyrblur::cli
