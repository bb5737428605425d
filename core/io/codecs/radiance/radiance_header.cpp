#include "core/io/codecs/radiance/radiance_header.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/error.h"
#include "core/io/metadata/embedded_pictures.h"
#include "core/text.h"

namespace pyrblur::io {
namespace {

constexpr std::size_t kLongestHeader = 1 << 20;

std::string read_line(ByteStream& bytes) {
  std::string line;
  for (int next = 0; (next = bytes.peek()) != '\n'; bytes.skip(1)) {
    if (next == ByteStream::kEnd) throw_truncated();
    if (bytes.position() > kLongestHeader)
      throw Error("the Radiance file is corrupt: its header does not end");
    if (next != '\r') line += static_cast<char>(next);
  }
  bytes.skip(1);
  return line;
}

std::vector<std::string_view> words_of(std::string_view text) {
  std::vector<std::string_view> words;
  for (std::size_t at = 0; (at = text.find_first_not_of(" \t", at)) != text.npos; at += words.back().size())
    words.push_back(text.substr(at, text.find_first_of(" \t", at) - at));
  return words;
}

// Nothing unless there are just `count` numbers.
std::vector<double> numbers_of(std::string_view text, std::size_t count) {
  std::vector<double> numbers;
  for (std::string_view word : words_of(text)) {
    const std::optional<double> number = to_real(word.starts_with('+') ? word.substr(1) : word);
    if (!number) return {};
    numbers.push_back(*number);
  }
  return numbers.size() == count ? numbers : std::vector<double>();
}

// False if the line is not one that can be obeyed. Some programs write an exposure of zero.
bool apply_exposure(const std::vector<double>& numbers, Factors& exposure) {
  Factors product = exposure;
  for (std::size_t c = 0; c < product.size(); ++c) {
    const double factor = numbers.empty() ? 0 : product[c] * numbers[c % numbers.size()];
    if (!(factor > 1e-30 && factor < 1e30)) return false;
    product[c] = static_cast<float>(factor);
  }
  exposure = product;
  return true;
}

// Photoshop writes zeros.
std::optional<Primaries> primaries_from(const std::vector<double>& numbers) {
  if (numbers.empty() || !(numbers[7] > 0)) return {};
  Primaries primaries{};
  std::copy(numbers.begin(), numbers.end(), primaries.begin());
  return primaries;
}

// As in "-Y 480 +X 640": the axis along which the rows follow one another, then the one along which each
// runs.
void read_size(std::string_view line, Description& part) {
  constexpr std::array<std::string_view, 8> kByOrientation{"-Y+X", "-Y-X", "+Y-X", "+Y+X",
                                                           "+X-Y", "-X-Y", "-X+Y", "+X+Y"};
  std::vector<std::string_view> words = words_of(line);
  words.resize(4);
  const auto found =
      std::find(kByOrientation.begin(), kByOrientation.end(), std::string(words[0]).append(words[2]));
  const std::int64_t height = to_integer(words[1]).value_or(0);
  const std::int64_t width = to_integer(words[3]).value_or(0);
  if (found == kByOrientation.end() || std::min(width, height) <= 0 || std::max(width, height) > INT32_MAX)
    throw Error("the Radiance file is corrupt: it does not give its size");
  part.set_size(static_cast<int>(width), static_cast<int>(height));
  part.orientation = static_cast<int>(found - kByOrientation.begin()) + 1;
}

}  // namespace

Description read_radiance_header(ByteStream& bytes) {
  if (!read_line(bytes).starts_with("#?")) throw Error("not a Radiance file");
  const auto details = std::make_shared<RadianceDetails>();
  Description part{
      .channels = plain_channels(3, Storage::f32), .colour = {Transfer::linear}, .native = details};
  bool is_xyz = false;
  for (std::string line; !(line = read_line(bytes)).empty();) {
    const std::string_view name = std::string_view(line).substr(0, line.find('='));
    const std::string_view value =
        trim(std::string_view(line).substr(std::min(name.size() + 1, line.size())));
    if (name == "FORMAT") {
      is_xyz = value == "32-bit_rle_xyze";
      if (!is_xyz && value != "32-bit_rle_rgbe")
        throw Error(fmt::format("the Radiance file holds {}, and only RGBE and XYZE are supported", value));
    } else if (name == "EXPOSURE" || name == "COLORCORR") {
      if (apply_exposure(numbers_of(value, name == "EXPOSURE" ? 1 : 3), details->exposure))
        details->exposure_lines.push_back(line);
    } else if (name == "PRIMARIES") {
      part.colour.primaries = primaries_from(numbers_of(value, std::tuple_size_v<Primaries>));
    } else if (!holds_picture(line)) {
      details->other_lines.push_back(line);
    }
  }
  if (is_xyz) part.colour.primaries = kXyzPrimaries;
  read_size(read_line(bytes), part);
  details->display = part.orientation == 1 ? part.display : Window();
  return part;
}

std::string radiance_header(const Description& part, const RadianceDetails* source) {
  // Some readers take nothing else for a header unless these two lines come first.
  const bool is_xyz = part.colour.primaries == kXyzPrimaries;
  std::string header = fmt::format("#?RADIANCE\nFORMAT=32-bit_rle_{}\n", is_xyz ? "xyze" : "rgbe");
  if (source != nullptr) {
    for (const std::string& line : source->other_lines) {
      const bool is_about_shape = line.starts_with("VIEW=") || line.starts_with("PIXASPECT=");
      if (!is_about_shape || part.display == source->display) header += line + '\n';
    }
    for (const std::string& line : source->exposure_lines) header += line + '\n';
  }
  if (part.colour.primaries && !is_xyz) {
    header += "PRIMARIES=";
    for (const double coordinate : *part.colour.primaries) header += fmt::format(" {:.6g}", coordinate);
    header += '\n';
  }
  return header + fmt::format("\n-Y {} +X {}\n", part.data.height, part.data.width);
}

}  // namespace pyrblur::io
