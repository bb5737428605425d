#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

// These helpers split, parse and format text.
namespace pyrblur {

std::vector<std::string_view> split(std::string_view text, char separator);
std::string join(const std::vector<std::string>& words, std::string_view separator);
std::string_view trim(std::string_view text);
// Converts only ASCII letters, whatever the locale.
std::string lower_case(std::string_view text);
// Returns whether `word` is one of the space-separated `words`.
bool is_among(std::string_view word, std::string_view words);
std::string replace_all(std::string_view text, std::string_view from, std::string_view to);

// Returns the entry of `known` that `word` is probably a misspelling or the start of, or an empty string if
// none is close.
std::string closest(std::string_view word, const std::vector<std::string>& known);

// Returns a count with its noun, such as "1 file" or "2 files".
std::string count_of(std::size_t count, std::string_view noun);

bool is_utf8(std::string_view text);
// Replaces control characters and bytes that are not UTF-8 with \xNN, so that a name cannot drive the
// terminal.
std::string printable(std::string_view text);

// These two functions parse the whole of `text` as a finite number, whatever the locale, or return nothing.
std::optional<double> to_real(std::string_view text);
std::optional<std::int64_t> to_integer(std::string_view text);

// The parse functions throw a UsageError that says what is wrong with the text.
double parse_real(std::string_view text, double least, double most);
std::int64_t parse_integer(std::string_view text, std::int64_t least, std::int64_t most);
// Parses a count with an optional K, M, G or T, which are powers of `unit`.
std::uint64_t parse_amount(std::string_view text, unsigned unit);

// Returns a size such as "1.5 GiB".
std::string format_bytes(std::uint64_t bytes);

}  // namespace pyrblur
