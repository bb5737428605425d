#pragma once

#include <algorithm>
#include <filesystem>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "core/effects/layer.h"
#include "core/error.h"
#include "core/image/rows.h"
#include "core/image/window.h"
#include "core/io/options.h"

namespace pyrblur::io {

// One picture of a file: an EXR part, a TIFF page, a frame of an animation.
struct Part {
  using Layer = pyrblur::Layer;  // indices into `channels`

  Window data;
  Window display;
  std::vector<std::string> channels;  // those to process, as rows deliver them; none if the part is all data
  std::vector<Layer> layers;          // the main one first
  int orientation = 1;                // EXIF: from 5 up, stored x is displayed y
  bool is_float = false;
  std::map<std::string, std::string> notes;  // pyrblur's own attributes: see PartLayout::notes
  std::string view;                          // of a stereo EXR part
  std::vector<std::string> stored_channels;  // data included

  bool has_channel(std::string_view name) const {
    return std::find(stored_channels.begin(), stored_channels.end(), name) != stored_channels.end();
  }
};

// Thrown while rows stream, at the first NaN or infinity. Start over with Reader::read().
class NonfiniteFound : public Error {
 public:
  NonfiniteFound() : Error("the image holds NaN or infinity") {}
};

// An open image file. Failures throw Error with the cause; the caller adds the file's name.
class Reader {
 public:
  // Reads only headers. `path` is a regular file, recognised by its content.
  Reader(const std::filesystem::path& path, const ReadOptions& options);
  ~Reader();

  const std::vector<Part>& parts() const;
  std::string extension() const;  // of its format

  // A part's channels as linear, premultiplied floats over `canvas`, and zero outside the data window. Parts
  // may be read in any order and more than once, but one at a time.
  std::unique_ptr<RowSource> stream(int part, Window canvas);
  // The same in memory. NaN and infinity stay, and are counted in a warning or fail the file.
  Image read(int part, Window canvas);
  // Any one channel, data included, as stored. Throws Error that lists the channels if there is none so
  // named.
  Image read_channel(int part, const std::string& name, Window canvas);

  // The memory that the codec and its buffers need while `rows` rows of a part are held.
  std::size_t working_bytes(int part, int rows) const;
  std::vector<std::string> take_warnings();

  struct State;
  State& state() { return *state_; }
  const State& state() const { return *state_; }

 private:
  std::unique_ptr<State> state_;
};

}  // namespace pyrblur::io
