#pragma once

#include "core/engine/work.h"
#include "core/image/adaptors.h"
#include "core/image/pictures.h"

namespace pyrblur::ops {

// What an operation and the runner need from whoever runs them.
class Job {
 public:
  virtual ~Job() = default;

  virtual Input& input() = 0;
  virtual Backend& backend() = 0;
  // Whether NaN and infinity fail the job, rather than count as missing samples.
  virtual bool refuses_nonfinite() const = 0;

  // Waits until `bytes` can be spared, in place of any earlier reservation. Throws Error if they never can.
  virtual void reserve(std::size_t bytes) = 0;
  virtual bool can_reserve(std::size_t bytes) const = 0;

  virtual void warn(Warning warning) = 0;
  // Of a choice that was made, for those who ask for details.
  virtual void tell(const std::string& /*choice*/) {}
};

// Which picture an operation is being applied to.
struct Context {
  Job& job;
  const Output& output;
  int part;

  Backend& backend() const { return job.backend(); }
};

// Works on some columns of row `y`, from several threads at once. `input` is what the stage reads there.
using PixelStep = std::function<void(int y, Range columns, const float* input, float* pixels)>;

// How much of each pixel of a canvas is selected, from 0 to 1.
struct Coverage {
  RowFunction read;
  std::vector<PerAxis<Range>> areas;  // outside which it is 0; from top to bottom, with no rows in common
};

struct StageMask {
  std::function<Coverage()> load;  // over the stage's canvas
  std::size_t bytes = 0;
  // If the stage changes the channels: for each of its output's, the input's that stands for it, or -1 for
  // opaque.
  std::vector<int> input_channels;
};

// One pass of an operation over one picture: `before`, then `work`, then `after`. It holds no pixels.
struct Stage {
  Window canvas;  // of the input, to read
  Picture output;
  Window output_canvas;  // what its rows cover
  Work work;

  // Fills `pixels`, which have `added_channels` more than the input, for the work.
  PixelStep before;
  int added_channels = 0;
  // Turns the work's result into the output, in place. Only for a stage that keeps its canvas.
  PixelStep after;

  bool is_average = false;       // of each channel alike, so under a mask it takes only what the mask covers
  bool leaves_out_gaps = false;  // in the same way. Any other stage gets NaN filled in from around it.
  bool spans_pages = false;      // the work takes all the input's pages, each below the one before
  std::optional<StageMask> mask;

  // For work that reads and writes all that `picture` covers.
  static Stage over(const Picture& picture, Work work) {
    Stage stage{picture.canvas(), picture, picture.canvas(), std::move(work)};
    stage.output.data = stage.canvas;
    return stage;
  }

  // The same for work that needs the picture in memory: see Work::of_image().
  static Stage drawing(const Picture& picture, std::function<std::size_t(Shape)> bytes, Work::Draw draw) {
    return over(picture, Work::of_image(picture.shape(picture.canvas()), std::move(bytes), std::move(draw)));
  }
};

using Stages = std::vector<Stage>;

// Something to do to pictures. It is a value, and can be applied to any number of them.
struct Operation {
  // The stages for a picture, without reading a pixel; none if it stays as it is. Throws Error if the picture
  // does not suit.
  std::function<Stages(const Picture&, const Context&)> prepare = [](const Picture&, const Context&) {
    return Stages();
  };
  // What becomes of a part that holds only data, such as depth. Nothing if it is left out.
  std::function<std::optional<Picture>(const Picture&, const Context&)> carry =
      [](const Picture& part, const Context&) { return part; };
};

// One operation after the other, with the same result as if the picture were stored as floats between them.
Operation chain(const Operation& first, const Operation& second);

// Two choices for Operation::carry. The second is for outputs that are read back, where a data part that is
// stored as a page would pass for a picture.
std::optional<Picture> leave_out_data(const Picture& part, const Context& context);
std::optional<Picture> keep_data_if_named(const Picture& part, const Context& context);

// Whether a picture lacks alpha only because that channel was not chosen.
inline bool has_unchosen_alpha(const Picture& picture) {
  return picture.has_channel("A") && !picture.data_channels.empty();
}

}  // namespace pyrblur::ops
