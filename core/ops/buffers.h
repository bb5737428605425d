#pragma once

#include "core/ops/step.h"

// Runs a chain on pictures in a caller's memory.
namespace pyrblur::ops {

// A buffer holds `pages` pictures, each below the one before, in memory that someone else owns.
struct Buffer {
  std::byte* pixels = nullptr;
  int width = 0;
  int height = 0;             // This is the height of one page.
  std::ptrdiff_t stride = 0;  // This many bytes lead from one row to the next. It may be negative.
  Encoding encoding;
  int alpha = -1;  // This names the alpha channel even if the encoding has nothing to convert for it.
  int pages = 1;

  static Buffer of(ConstView image, int alpha = -1);
};

// Returns an input that only reads the buffer. If `as_stored`, the transfer curves are not undone.
std::shared_ptr<PictureInput> buffer_input(Buffer buffer, bool as_stored = false);

// A chain whose parameters are set by name, and whose images are buffers.
class BufferChain {
 public:
  // A value is the text that the command line would take, which is empty for a flag, or an image.
  struct Argument {
    std::string name;
    std::string text;
    std::optional<SideInput> image;
  };

  // Adds a step, and returns it. Throws UsageError if a name is unknown or the values do not go together.
  Step& add(std::string_view operation, const std::vector<Argument>& arguments);
  // Sets the further inputs of an operation that merges several.
  void merge_with(std::vector<SideInput> inputs) { merged_ = std::move(inputs); }

  // Describes what the chain makes of a buffer's first picture, without reading a pixel.
  Picture result_of(const Buffer& input) const;
  // Runs the chain, which must have a step. `output` must have the size and the channel count of the result,
  // and must not overlap any input.
  Warnings run(const Buffer& input, const Buffer& output, Backend& backend) const;

 private:
  Steps steps_;
  std::vector<SideInput> images_;
  std::vector<SideInput> merged_;
};

}  // namespace pyrblur::ops
