#include "core/api/arguments.h"

#include <fmt/format.h>

#include <cstring>

namespace pyrblur::api {
namespace {

std::ptrdiff_t row_bytes(const ops::Buffer& buffer) {
  return static_cast<std::ptrdiff_t>(buffer.encoding.pixel_bytes() * buffer.width);
}
std::ptrdiff_t rows_of(const ops::Buffer& buffer) { return std::ptrdiff_t{buffer.height} * buffer.pages; }

std::pair<std::intptr_t, std::intptr_t> extent(const ops::Buffer& buffer) {
  const auto first = reinterpret_cast<std::intptr_t>(buffer.pixels);
  const std::intptr_t last = first + buffer.stride * (rows_of(buffer) - 1);
  return {std::min(first, last), std::max(first, last) + row_bytes(buffer)};
}

Encoding encoding_of(const Format& format) {
  constexpr SampleType kTypes[] = {SampleType::f32, SampleType::f16, SampleType::u16, SampleType::u8};
  require(static_cast<std::size_t>(format.type) < std::size(kTypes), "unknown sample type");
  Encoding encoding{kTypes[static_cast<int>(format.type)], format.channels};
  for (int channel = 0; format.is_srgb && channel < format.channels; ++channel)
    encoding.curves.push_back(channel == format.alpha ? Curve() : Curve::srgb());
  if (format.alpha_kind == Format::Alpha::straight) {
    encoding.alpha = format.alpha;
    encoding.alpha_mode = AlphaMode::straight;
  } else if (format.alpha_kind == Format::Alpha::premultiplied_encoded && format.is_srgb) {
    encoding.alpha = format.alpha;
    encoding.alpha_mode = AlphaMode::premultiplied_encoded;
  }
  return encoding;
}

}  // namespace

void require(bool condition, const char* message) {
  if (!condition) throw std::invalid_argument(message);
}

std::string without_option_dashes(std::string message) {
  for (std::size_t at = 0; (at = message.find("--", at)) != std::string::npos;) message.erase(at, 2);
  return message;
}

Edge edge_of(Settings::Edge edge) {
  switch (edge) {
    case Settings::Edge::mirror:
      return Edge::mirror;
    case Settings::Edge::clamp:
      return Edge::clamp;
    case Settings::Edge::wrap:
      return Edge::wrap;
    case Settings::Edge::zero:
      return Edge::zero;
  }
  throw std::invalid_argument("unknown edge rule");
}

std::string edge_text(Settings::Edge x, Settings::Edge y) {
  constexpr const char* kNames[] = {"mirror", "clamp", "wrap", "zero"};
  return fmt::format("{}:{}", kNames[static_cast<int>(edge_of(x))], kNames[static_cast<int>(edge_of(y))]);
}

Arguments arguments_of(const Gaussian& size) {
  const std::string edge = edge_text(size.edge_x, size.edge_y);
  return {{"--sigma", fmt::format("{}x{}", size.sigma_x, size.sigma_y)},
          {"--edge", size.is_latlong ? "latlong" : edge}};
}

ops::Buffer buffer_of(const void* pixels, const Format& format) {
  constexpr int kMaxChannels = 1024;
  require(pixels != nullptr, "a buffer is null");
  require(format.width > 0 && format.height > 0 && format.channels > 0 && format.pages > 0,
          "width, height, channels and pages must be positive");
  require(format.channels <= kMaxChannels && format.width <= kMaxSide / format.channels &&
              format.height <= kMaxSide / format.pages,
          "the image is too large");
  require(format.alpha >= -1 && format.alpha < format.channels, "the alpha is not a channel");

  ops::Buffer buffer{static_cast<std::byte*>(const_cast<void*>(pixels)),
                     format.width,
                     format.height,
                     format.row_bytes,
                     encoding_of(format),
                     format.alpha,
                     format.pages};
  if (buffer.stride == 0) buffer.stride = row_bytes(buffer);
  require(std::abs(buffer.stride) >= row_bytes(buffer), "row_bytes is less than a row");
  const auto sample = static_cast<std::intptr_t>(sample_bytes(buffer.encoding.type));
  require(reinterpret_cast<std::intptr_t>(pixels) % sample == 0 && buffer.stride % sample == 0,
          "a buffer or its row_bytes is not aligned to its samples");
  return buffer;
}

bool overlap(const ops::Buffer& a, const ops::Buffer& b) {
  return extent(a).first < extent(b).second && extent(b).first < extent(a).second;
}

Warnings run(const ops::BufferChain& chain, ops::Buffer input, const ops::Buffer& output, Backend& backend) {
  std::vector<std::byte> copy;
  if (overlap(input, output)) {
    const std::ptrdiff_t size = row_bytes(input);
    copy.resize(size * rows_of(input));
    for (std::ptrdiff_t y = 0; y < rows_of(input); ++y)
      std::memcpy(&copy[y * size], input.pixels + y * input.stride, size);
    input.pixels = copy.data();
    input.stride = size;
  }
  return blaming_arguments([&] { return chain.run(input, output, backend); });
}

}  // namespace pyrblur::api
