#include "cli/batch/file_list.h"

#include <fmt/format.h>
#include <iconv.h>

#include <algorithm>
#include <cstdint>
#include <optional>

#include "core/error.h"
#include "core/text.h"

namespace pyrblur::cli::batch {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view kUtf8Mark = "\xEF\xBB\xBF";

std::optional<std::string> to_utf8(std::string_view bytes, const char* encoding) {
  const iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) == -1) return std::nullopt;
  std::string input(bytes);
  std::string output(3 * input.size(), '\0');
  char* from = input.data();
  char* to = output.data();
  std::size_t from_left = input.size();
  std::size_t to_left = output.size();
  iconv(converter, &from, &from_left, &to, &to_left);
  iconv_close(converter);
  if (from_left > 0) return std::nullopt;
  output.resize(output.size() - to_left);
  return output;
}

const char* marked_encoding(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE\0\0"sv) || bytes.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32";
  if (bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF")) return "UTF-16";
  return nullptr;
}

// Detects UTF-16 that has no byte order mark, by the zero bytes of its ASCII characters. Every file extension
// has such characters.
const char* unmarked_encoding(std::string_view bytes) {
  for (std::size_t at = 0; at + 6 <= bytes.size(); at += 2) {
    const auto zero = [&](std::size_t i) { return bytes[at + i] == '\0'; };
    if (bytes[at] == '.' && zero(1) && zero(3) && zero(5)) return "UTF-16LE";
    if (bytes[at + 1] == '.' && zero(0) && zero(2) && zero(4)) return "UTF-16BE";
  }
  return nullptr;
}

std::string decode(std::string_view bytes, bool null_separated) {
  const char* encoding = marked_encoding(bytes);
  if (encoding == nullptr && !null_separated) encoding = unmarked_encoding(bytes);
  if (encoding == nullptr) return std::string(bytes);
  if (auto text = to_utf8(bytes, encoding)) return *std::move(text);
  throw UsageError(fmt::format("the list is not valid {}; save it again as UTF-8", encoding));
}

std::string_view without_mark(std::string_view text) {
  while (text.starts_with(kUtf8Mark)) text.remove_prefix(kUtf8Mark.size());
  return text;
}

std::string_view unquote(std::string_view text) {
  const bool quoted = text.size() > 2 && text.front() == text.back() && (text[0] == '"' || text[0] == '\'');
  return quoted ? text.substr(1, text.size() - 2) : text;
}

std::string interpret(std::string_view line, const std::function<bool(const std::string&)>& exists) {
  const std::string bare(unquote(trim(line)));
  std::vector<std::string> readings{std::string(line), bare, replace_all(bare, "\\", "/")};
  if (!is_utf8(bare)) {
    // These code pages are Notepad's "ANSI" and the one that `dir /b` writes.
    for (const char* code_page : {"CP1252", "CP850"}) {
      if (const auto text = to_utf8(readings[2], code_page)) readings.push_back(*text);
    }
  }
  const auto found = std::find_if(readings.begin(), readings.end(), exists);
  return found == readings.end() ? bare : *found;
}

}  // namespace

std::vector<std::string> parse_file_list(std::string_view bytes, bool null_separated,
                                         const std::function<bool(const std::string&)>& exists) {
  std::string text = decode(bytes, null_separated);
  std::vector<std::string> names;
  if (null_separated) {
    for (const std::string_view name : split(without_mark(text), '\0')) {
      if (!name.empty()) names.emplace_back(name);
    }
    return names;
  }
  if (text.find('\0') != std::string::npos) {
    throw UsageError("the list holds NUL bytes; add -0 if they separate the names");
  }
  if (text.ends_with('\x1A')) text.pop_back();  // This is DOS's end-of-file character.
  std::replace(text.begin(), text.end(), '\r', '\n');
  for (const std::string_view marked_line : split(text, '\n')) {
    // Concatenated lists have byte order marks in the middle.
    const std::string_view line = without_mark(marked_line);
    if (!trim(line).empty()) names.push_back(interpret(line, exists));
  }
  return names;
}

}  // namespace pyrblur::cli::batch
