#pragma once

#include <span>

#include "core/error.h"
#include "core/image/picture.h"
#include "core/image/rows.h"

// Where pictures come from and go to: files, or a caller's buffers. Failures throw Error.
namespace pyrblur {

// One or more parts: the pages, frames or slices of a file, or the parts of an EXR.
class Input {
 public:
  virtual ~Input() = default;

  virtual const std::vector<Picture>& parts() const = 0;

  // A part's channels over `canvas`. Parts may be opened in any order and more than once. NaN passes through.
  virtual std::shared_ptr<RowSource> open(int part, Window canvas) = 0;
  // Any one channel, data included, as it is stored.
  virtual std::shared_ptr<RowSource> open_channel(int part, const std::string& name, Window canvas) = 0;

  // The memory that a source needs while it holds `rows` rows.
  virtual std::size_t working_bytes(int part, int rows) const = 0;

  // The indices of the parts that have channels in their rows. There is at least one.
  std::vector<int> picture_parts() const {
    std::vector<int> indices;
    for (int index = 0; index < std::ssize(parts()); ++index) {
      if (!parts()[index].channels.empty()) indices.push_back(index);
    }
    return indices;
  }
};

// One part of an output.
struct PartLayout {
  int source_part = 0;  // which gives it its metadata and its data channels
  Picture picture;
  Window canvas;  // what the rows given to its sink cover
};

class Output {
 public:
  virtual ~Output() = default;

  // Whether a part that holds only data can be told from a picture when the output is read again.
  virtual bool names_channels() const = 0;
  virtual bool stores_integers(const PartLayout& part) const = 0;
  // The memory that it needs while a part is written in bands of `rows`.
  virtual std::size_t working_bytes(const PartLayout& part, int rows) const = 0;

  // Starts afresh. Returns how many of the parts it can hold; the loss of the others is a warning.
  virtual int open(std::vector<PartLayout> parts) = 0;
  // Give each of those in order, in one of two ways: as rows,
  virtual RowSink& begin_part(int index) = 0;
  // or straight from the input, which is exact wherever the output's type allows.
  virtual void copy_part(int index) = 0;
  virtual void finish() = 0;
  // Drops what has been written, and frees its memory.
  virtual void discard() = 0;
};

}  // namespace pyrblur
