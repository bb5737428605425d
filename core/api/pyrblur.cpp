#include "pyrblur/pyrblur.h"

#include <fmt/format.h>

#include <atomic>

#include "core/api/arguments.h"
#include "core/image/buffer_rows.h"
#include "core/image/nonfinite.h"
#include "core/ops/blur/blur.h"
#include "core/ops/blur/byte_blur.h"
#include "core/ops/invalid_samples.h"
#include "core/parallel.h"

namespace pyrblur {
namespace {

ops::Buffer buffer_of(const void* pixels, const Layout& layout) {
  const Format::Type type = layout.type == Layout::Type::float32 ? Format::Type::float32
                            : layout.type == Layout::Type::half  ? Format::Type::half
                                                                 : Format::Type::uint8;
  ops::Buffer buffer = api::buffer_of(
      pixels, {layout.width, layout.height, layout.channels, type, layout.type == Layout::Type::srgb8,
               layout.straight_alpha, Format::Alpha::straight, layout.row_bytes});
  buffer.alpha = -1;  // Every channel stays in its place.
  return buffer;
}

BufferSource source_of(const ops::Buffer& buffer) {
  return {buffer.pixels, buffer.width, buffer.height, buffer.stride, buffer.encoding};
}

// A NaN or an infinity spoils all rows within 4 sigma, so probing a few rows of a blur finds it. Looking at
// every input pixel would add half to the time.
bool is_spoiled(const RowSource& blurred, double sigma_y) {
  const Shape shape = blurred.shape();
  const int reach = static_cast<int>(4 * sigma_y);
  std::atomic<bool> spoiled = false;
  parallel_for(ceil_div(shape.height, 2 * reach + 1), [&](int probe) {
    Image scratch({shape.width, 1, shape.channels});
    const float* row = blurred.read(std::min(probe * (2 * reach + 1) + reach, shape.height - 1),
                                    {0, shape.width}, scratch.row(0));
    if (count_beyond(row, shape.row_samples(), ops::kLargestSafe) > 0) spoiled = true;
  });
  return spoiled;
}

// Blurs plain bytes in fixed point if that suits, which takes less time than sending them to a GPU would.
bool try_fixed_point(const BlurSpec& spec, const ops::Buffer& from, const ops::Buffer& to) {
  const auto is_plain = [](const Encoding& encoding) {
    return encoding.type == SampleType::u8 && encoding.curves.empty() && encoding.alpha < 0;
  };
  return is_plain(from.encoding) && is_plain(to.encoding) && !api::overlap(from, to) &&
         blur_bytes_directly(spec, {from.width, from.height, from.encoding.channels},
                             {reinterpret_cast<const std::uint8_t*>(from.pixels), from.stride},
                             {reinterpret_cast<std::uint8_t*>(to.pixels), to.stride});
}

// Blurs in the hope that the picture holds no NaN. Returns false if it has to be done again by a NaN-aware
// graph.
bool try_blur(Backend& backend, const BlurSpec& spec, const ops::Buffer& from, const ops::Buffer& to) {
  const bool is_finite = from.encoding.type == SampleType::u8;
  // Bytes cannot show that they came from a NaN.
  if (api::overlap(from, to) || (!is_finite && to.encoding.type == SampleType::u8)) return false;
  BufferSource source = source_of(from);
  BufferSink sink(to.pixels, to.stride, to.encoding);
  blur(backend, spec, source, sink);
  return is_finite || !is_spoiled(source_of(to), spec.sigma.y);
}

}  // namespace

Settings::Backend gaussian_blur(const void* input, const Layout& input_layout, void* output,
                                const Layout& output_layout, const Settings& settings) {
  const ops::Buffer from = buffer_of(input, input_layout);
  const ops::Buffer to = buffer_of(output, output_layout);
  api::require(source_of(from).shape() == source_of(to).shape(),
               "the input and the output differ in width, height or channels");
  const BlurSpec spec{{settings.sigma_x, settings.sigma_y},
                      {api::edge_of(settings.edge_x), api::edge_of(settings.edge_y)}};
  api::blaming_arguments([&] { validate(spec); });
  if (settings.backend != Settings::Backend::gpu && try_fixed_point(spec, from, to))
    return Settings::Backend::cpu;
  const std::unique_ptr<Backend> backend = api::open_backend(settings.backend);
  if (!try_blur(*backend, spec, from, to)) {
    ops::BufferChain chain;
    chain.add("blur", {{"--sigma", fmt::format("{}x{}", spec.sigma.x, spec.sigma.y)},
                       {"--edge", api::edge_text(settings.edge_x, settings.edge_y)}});
    api::run(chain, from, to, *backend);
  }
  return backend->on_gpu() ? Settings::Backend::gpu : Settings::Backend::cpu;
}

}  // namespace pyrblur
