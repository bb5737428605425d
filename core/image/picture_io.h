#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/error.h"
#include "core/image/picture.h"
#include "core/image/rows.h"

// The interfaces through which pictures are read and written. Files and callers' buffers both implement them.
// Every failure throws Error.
namespace pyrblur {

// An input has one or more parts: the pages, frames or slices of a file, or the parts of an EXR.
class PictureInput {
 public:
  virtual ~PictureInput() = default;

  virtual const std::vector<Picture>& parts() const = 0;
  // Returns whether a source can only go from top to bottom, as a decoder does.
  virtual bool streams() const { return true; }

  // Opens a part's channels over `canvas`. Parts may be opened in any order and more than once. NaN in the
  // file is passed through.
  virtual std::shared_ptr<RowSource> open(int part, Window canvas) = 0;
  // Opens any one channel, which may be a data channel, with its values as they are stored.
  virtual std::shared_ptr<RowSource> open_channel(int part, const std::string& name, Window canvas) = 0;

  // Returns the memory that a source needs while it holds `rows` rows.
  virtual std::size_t working_bytes(int part, int rows) const = 0;

  // Returns the indices of the parts that hold more than data channels. There is at least one.
  std::vector<int> picture_parts() const {
    std::vector<int> indices;
    for (int index = 0; index < std::ssize(parts()); ++index) {
      if (!parts()[index].channels.empty()) indices.push_back(index);
    }
    return indices;
  }
};

// Describes one part of an output.
struct PartLayout {
  int source_part = 0;  // The metadata and the data channels come from this part of the input.
  Picture picture;
  Window canvas;  // The rows that are given to the part's sink cover this window.
};

class PictureOutput {
 public:
  virtual ~PictureOutput() = default;

  // Returns whether a part that holds only data can be told from a picture when the output is read again.
  virtual bool names_channels() const = 0;
  // Returns the transfer curve with which a part would be stored as integers, or nothing if it would be
  // floats.
  virtual std::optional<Curve> integer_curve(const PartLayout& part) const = 0;
  // Returns the memory that the output needs while a part is written in bands of `rows` rows.
  virtual std::size_t working_bytes(const PartLayout& part, int rows) const = 0;

  // Starts the output afresh, and returns how many of the parts it can hold. It warns of the loss of the
  // others. Each part that it holds must then be given, in order, by either begin_part() or copy_part().
  virtual int open(std::vector<PartLayout> parts) = 0;
  // Returns the sink that takes the rows of a part.
  virtual RowSink& begin_part(int index) = 0;
  // Copies a part straight from the input, which is exact wherever the output's sample type allows.
  virtual void copy_part(int index) = 0;
  virtual void finish() = 0;
  // Drops what has been written, and frees its memory.
  virtual void discard() = 0;
};

}  // namespace pyrblur
