#include "core/api/pyrblur.h"

#include <atomic>
#include <cstdint>
#include <stdexcept>

#include "core/blur/nonfinite.h"
#include "core/error.h"
#include "core/parallel.h"
#include "core/pixel/buffer_rows.h"
#include "gpu/backends.h"

namespace pyrblur {
namespace {

void require(bool condition, const char* message) {
  if (!condition) throw std::invalid_argument(message);
}

// A checked layout.
struct Buffer {
  Buffer(const void* pixels, const Layout& layout) : shape{layout.width, layout.height, layout.channels} {
    constexpr int kMaxChannels = 1024;
    require(pixels != nullptr, "a buffer is null");
    require(shape.width > 0 && shape.height > 0 && shape.channels > 0,
            "width, height and channels must be positive");
    require(shape.channels <= kMaxChannels && shape.row_samples() <= kMaxSide && shape.height <= kMaxSide,
            "the image is too large");
    require(layout.straight_alpha >= -1 && layout.straight_alpha < shape.channels,
            "straight_alpha is not a channel");

    const SampleType type = layout.type == Layout::Type::float32 ? SampleType::f32
                            : layout.type == Layout::Type::half  ? SampleType::f16
                                                                 : SampleType::u8;
    encoding = {type, shape.channels, {}, layout.straight_alpha, AlphaMode::straight};
    for (int channel = 0; layout.type == Layout::Type::srgb8 && channel < shape.channels; ++channel) {
      encoding.curves.push_back(channel == layout.straight_alpha ? Curve() : Curve::srgb());
    }

    const auto packed = static_cast<std::ptrdiff_t>(encoding.pixel_bytes() * shape.width);
    stride = layout.row_bytes != 0 ? layout.row_bytes : packed;
    const auto address = reinterpret_cast<std::intptr_t>(pixels);
    require(std::abs(stride) >= packed, "row_bytes is less than a row");
    require(((address | stride) & static_cast<std::intptr_t>(sample_bytes(type) - 1)) == 0,
            "a buffer or its row_bytes is not aligned to its samples");
    first_byte = address + std::min<std::ptrdiff_t>(stride * (shape.height - 1), 0);
    end_byte = address + std::max<std::ptrdiff_t>(stride * (shape.height - 1), 0) + packed;
  }

  Shape shape;
  Encoding encoding;
  std::ptrdiff_t stride;
  std::intptr_t first_byte;
  std::intptr_t end_byte;
};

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
    if (count_nonfinite(row, shape.row_samples()) > 0) spoiled = true;
  });
  return spoiled;
}

// Never destroyed: at exit, the GL driver may be gone before a static would be.
template <gpu::BackendChoice kChoice>
std::unique_ptr<gpu::ImageBackend> shared_backend() {
  static auto* const backends = new gpu::Backends(kChoice, std::nullopt);
  return backends->for_image();
}

std::unique_ptr<gpu::ImageBackend> backend_for(Settings::Backend choice) {
  if (choice == Settings::Backend::gpu) return shared_backend<gpu::BackendChoice::gpu>();
  return choice == Settings::Backend::cpu ? shared_backend<gpu::BackendChoice::cpu>()
                                          : shared_backend<gpu::BackendChoice::automatic>();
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

}  // namespace

Settings::Backend gaussian_blur(const void* input, const Layout& input_layout, void* output,
                                const Layout& output_layout, const Settings& settings) {
  const Buffer from(input, input_layout);
  const Buffer to(output, output_layout);
  require(from.shape == to.shape, "the input and the output differ in width, height or channels");
  const BlurSpec spec{{settings.sigma_x, settings.sigma_y},
                      {edge_of(settings.edge_x), edge_of(settings.edge_y)}};
  try {
    validate(spec);
  } catch (const UsageError& error) {
    throw std::invalid_argument(error.what());
  }

  const auto backend = backend_for(settings.backend);
  BufferSource source(input, from.shape.width, from.shape.height, from.stride, from.encoding);
  BufferSink sink(output, to.stride, to.encoding);
  const bool from_bytes = from.encoding.type == SampleType::u8;
  const bool overlaps = from.first_byte < to.end_byte && to.first_byte < from.end_byte;
  // Bytes cannot show that they came from a NaN.
  bool needs_copy = overlaps || (!from_bytes && to.encoding.type == SampleType::u8);
  if (!needs_copy) {
    blur(*backend, spec, source, sink);
    needs_copy = !from_bytes &&
                 is_spoiled(BufferSource(output, to.shape.width, to.shape.height, to.stride, to.encoding),
                            spec.sigma.y);
  }
  if (needs_copy)
    write_all(filter_finite(read_all(source), [&](ConstView image) { return blur(*backend, spec, image); }),
              sink);
  return backend->on_gpu() ? Settings::Backend::gpu : Settings::Backend::cpu;
}

}  // namespace pyrblur
