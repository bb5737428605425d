#include "core/ops/buffers.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cstring>

#include "core/image/buffer_rows.h"
#include "core/image/reframe.h"
#include "core/ops/runner.h"
#include "core/parallel.h"
#include "core/text.h"

namespace pyrblur::ops {
namespace {

bool holds_integers(const Buffer& buffer) {
  return buffer.encoding.type == SampleType::u8 || buffer.encoding.type == SampleType::u16;
}

std::byte* page_of(const Buffer& buffer, int page) {
  return buffer.pixels + buffer.stride * buffer.height * page;
}

Picture describe(const Buffer& buffer) {
  const Window window{0, 0, buffer.width, buffer.height};
  Picture picture{window, window};
  const bool has_alpha = buffer.alpha >= 0 && buffer.encoding.channels > 1;
  picture.set_only_layer(buffer.encoding.channels - (has_alpha ? 1 : 0), has_alpha);
  picture.is_float = !holds_integers(buffer);
  picture.curves = buffer.encoding.curves;
  if (!has_alpha) return picture;
  std::rotate(picture.channels.begin() + buffer.alpha, picture.channels.end() - 1, picture.channels.end());
  Layer& layer = picture.layers.front();
  for (int& channel : layer.colour) channel += channel >= buffer.alpha ? 1 : 0;
  layer.alpha = buffer.alpha;
  return picture;
}

class BufferInput final : public PictureInput {
 public:
  BufferInput(Buffer buffer, bool as_stored)
      : buffer_(std::move(buffer)), parts_(buffer_.pages, describe(buffer_)) {
    if (!as_stored) return;
    buffer_.encoding.curves.clear();
    for (Picture& part : parts_) {
      part.values = Picture::Values::stored;
      part.curves.clear();
    }
  }

  const std::vector<Picture>& parts() const override { return parts_; }
  bool streams() const override { return false; }
  std::shared_ptr<RowSource> open(int part, Window canvas) override {
    return reframed_rows(std::make_shared<BufferSource>(page_of(buffer_, part), buffer_.width, buffer_.height,
                                                        buffer_.stride, buffer_.encoding),
                         parts_[part].data, parts_[part].data, canvas);
  }
  std::shared_ptr<RowSource> open_channel(int, const std::string&, Window) override {
    throw Error("a buffer has no named channels");
  }
  std::size_t working_bytes(int, int) const override { return 0; }

  const Buffer& buffer() const { return buffer_; }

 private:
  Buffer buffer_;
  std::vector<Picture> parts_;
};

class BufferOutput final : public PictureOutput, private RowSink {
 public:
  BufferOutput(Buffer buffer, BufferInput* input) : buffer_(std::move(buffer)), input_(input) {}

  bool names_channels() const override { return false; }
  std::optional<Curve> integer_curve(const PartLayout&) const override {
    if (!holds_integers(buffer_)) return std::nullopt;
    return buffer_.encoding.curves.empty()
               ? Curve()
               : buffer_.encoding.curves[buffer_.alpha == 0 ? buffer_.encoding.channels - 1 : 0];
  }
  std::size_t working_bytes(const PartLayout&, int) const override { return 0; }

  int open(std::vector<PartLayout> parts) override {
    const Picture& picture = parts[0].picture;
    const Shape shape = picture.shape(parts[0].canvas);
    if (shape != Shape{buffer_.width, buffer_.height, buffer_.encoding.channels} ||
        std::ssize(parts) != buffer_.pages) {
      throw UsageError(fmt::format(
          "the result has {} of {}x{} pixels and {}, and the output must have the same",
          count_of(parts.size(), "page"), shape.width, shape.height, count_of(shape.channels, "channel")));
    }
    if (picture.values != Picture::Values::light) buffer_.encoding.curves.clear();
    alpha_ = buffer_.alpha >= 0 && picture.layers.front().alpha >= 0 ? picture.layers.front().alpha
                                                                     : buffer_.alpha;
    return buffer_.pages;
  }

  RowSink& begin_part(int index) override {
    sink_.emplace(page_ = page_of(buffer_, index), buffer_.stride, buffer_.encoding);
    return *this;
  }

  void copy_part(int index) override {
    const std::shared_ptr<RowSource> source = input_->open(index, input_->parts()[index].data);
    begin_part(index);
    for_each_row(source->shape(), [&](int y) { copy(*source, y, {0, buffer_.width}); });
  }

  void finish() override {}
  void discard() override {}

 private:
  float* memory(int y) override { return alpha_ == buffer_.alpha ? sink_.value().memory(y) : nullptr; }

  const Encoding* encoding() const override {
    return alpha_ == buffer_.alpha ? sink_.value().encoding() : nullptr;
  }
  std::byte* stored_row(int y) override { return sink_.value().stored_row(y); }

  std::optional<View> whole() override {
    if (memory(0) == nullptr) return std::nullopt;
    return View{memory(0),
                {buffer_.width, buffer_.height, buffer_.encoding.channels},
                buffer_.stride / std::ptrdiff_t{sizeof(float)}};
  }

  void write(int y, Range columns, float* pixels) override {
    // The result may have its alpha in another place than the buffer.
    for (std::ptrdiff_t x = 0; alpha_ != buffer_.alpha && x < columns.size(); ++x) {
      float* const from = pixels + x * buffer_.encoding.channels + alpha_;
      float* const to = from - alpha_ + buffer_.alpha;
      from < to ? std::rotate(from, from + 1, to + 1) : std::rotate(to, from, from + 1);
    }
    sink_.value().write(y, columns, pixels);
  }

  void copy(const RowSource& source, int y, Range columns) override {
    const std::byte* stored = source.stored(y, columns);
    if (stored == nullptr || input_->buffer().encoding != buffer_.encoding || alpha_ != buffer_.alpha)
      return RowSink::copy(source, y, columns);
    const std::size_t size = buffer_.encoding.pixel_bytes();
    std::memcpy(page_ + y * buffer_.stride + columns.first * size, stored, columns.size() * size);
  }

  Buffer buffer_;
  BufferInput* input_;
  int alpha_ = -1;  // This is the alpha channel of the rows, which may not be that of the buffer.
  std::byte* page_ = nullptr;
  std::optional<BufferSink> sink_;
};

}  // namespace

Buffer Buffer::of(ConstView image, int alpha) {
  return {reinterpret_cast<std::byte*>(const_cast<float*>(image.data)),
          image.shape.width,
          image.shape.height,
          image.stride * std::ptrdiff_t{sizeof(float)},
          {.channels = image.shape.channels},
          alpha};
}

std::shared_ptr<PictureInput> buffer_input(Buffer buffer, bool as_stored) {
  return std::make_shared<BufferInput>(std::move(buffer), as_stored);
}

Step& BufferChain::add(std::string_view operation, const std::vector<Argument>& arguments) {
  std::unique_ptr<Operation> instance = make_operation(operation);
  if (!instance) throw UsageError(fmt::format("there is no operation '{}'", operation));
  const auto step = std::make_shared<Step>(std::move(instance));
  for (const auto& [name, text, image] : arguments) try {
      const Parameter* const parameter = step->parameters.find(name);
      if (parameter == nullptr) throw UsageError(fmt::format("{} has no such parameter", operation));
      if (image.has_value() != (parameter->image != nullptr))
        throw UsageError(image ? "it takes no image" : "it needs an image");
      parameter->store(image ? image->name : text);
      if (!image) continue;
      parameter->image->index = static_cast<int>(images_.size());
      images_.push_back(*image);
    } catch (const UsageError& error) {
      throw UsageError(fmt::format("{}: {}", name, error.what()));
    }
  step->check({});
  return *steps_.emplace_back(step);
}

Picture BufferChain::result_of(const Buffer& input) const {
  BufferInput from(input, steps_.at(0)->reads_stored_values());
  JobHost host;
  const Job job{from, cpu_backend(), host, images_, merged_};
  return GraphBuilder(job, steps_, /*is_nan_aware=*/false).first_results().front();
}

Warnings BufferChain::run(const Buffer& input, const Buffer& output, Backend& backend) const {
  BufferInput from(input, steps_.at(0)->reads_stored_values());
  BufferOutput to(output, &from);
  JobHost host;
  ops::run({from, backend, host, images_, merged_}, steps_, std::array{Destination{to}});
  return host.warnings();
}

}  // namespace pyrblur::ops
