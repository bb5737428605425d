#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <tuple>
#include <vector>

#include "core/image/image.h"

// Pixels stream through the program in bands of rows, from a RowSource to a RowSink. This file defines both
// interfaces, and their implementations for images in memory.
namespace pyrblur {

struct Encoding;

// A RowSource supplies linear, premultiplied, finite float pixels, from top to bottom. It converts them as
// they are read, so no full-size float copy has to exist.
class RowSource {
 public:
  virtual ~RowSource() = default;
  virtual Shape shape() const = 0;

  // Returns true if only the rows last passed to hold() can be read. Such a source is consumed in bands,
  // once.
  virtual bool streams() const { return false; }
  // Makes `rows` readable, and may forget the rows above them. Neither end of the range may ever move up. An
  // empty range only lets the source forget.
  virtual void hold(Range /*rows*/) {}

  // Returns the `columns` of row `y`. They are either in `scratch`, which has room for just those columns, or
  // in the source's own memory. The function is called from several threads at once, and more than once for
  // some pixels.
  virtual const float* read(int y, Range columns, float* scratch) const = 0;

  // Returns all the pixels, if they lie in memory.
  virtual std::optional<ConstView> whole() const { return std::nullopt; }
  // Returns the pixels that read() would, but encoded as the file or the buffer stores them. Returns null if
  // they do not come straight from a file or a buffer.
  virtual const std::byte* stored(int /*y*/, Range /*columns*/) const { return nullptr; }
  // Returns the encoding of the stored() pixels, or null. If it is not null, stored() has every pixel, and
  // read() does nothing but decode them.
  virtual const Encoding* encoding() const { return nullptr; }
};

// A RowSink takes float pixels in bands from top to bottom. For each band, the caller calls begin(), writes
// every pixel of the band once, and calls end().
class RowSink {
 public:
  virtual ~RowSink() = default;

  // Returns true if a band costs the sink memory, so that bands should be short.
  virtual bool streams() const { return false; }
  virtual void begin(Range /*rows*/) {}
  virtual void end() {}

  // Returns row `y` if the sink is plain float memory, and otherwise null. Pixels stored there need no
  // write().
  virtual float* memory(int /*y*/) { return nullptr; }
  // Takes the `columns` of row `y`, and may overwrite `pixels`. The function is called from several threads
  // at once, in any order within the band.
  virtual void write(int y, Range columns, float* pixels) = 0;
  // Writes pixels that are unchanged from `source`, in place of write(). A file's sink can then keep their
  // exact bits.
  virtual void copy(const RowSource& source, int y, Range columns);

  // Returns the sink's encoding, or null. If it is not null, write() does nothing but encode, so pixels that
  // are already encoded may be put into stored_row() instead.
  virtual const Encoding* encoding() const { return nullptr; }
  virtual std::byte* stored_row(int /*y*/) { return nullptr; }

  // Returns a view of all the pixels, if the sink is an image in memory.
  virtual std::optional<View> whole() { return std::nullopt; }
};

// A Pump is work in progress. Each call writes one band to a sink, and returns whether more bands are to
// come. The reader of that sink can therefore ask for rows as it needs them.
using Pump = std::function<bool()>;

inline void drain(const Pump& pump) {
  while (pump()) continue;
}

// Returns a pump that runs `pump` and keeps the `owned` objects alive for it.
template <class... Owned>
Pump keeping(Pump pump, std::shared_ptr<Owned>... owned) {
  struct Keeper {
    std::tuple<std::shared_ptr<Owned>...> owned;
    Pump pump;  // is destroyed before the objects that it uses
    bool operator()() const { return pump(); }
  };
  return Keeper{{std::move(owned)...}, std::move(pump)};
}

// A Scratch is temporary room for floats while a row is worked on. Each thread reuses the memory of its
// earlier ones.
class Scratch {
 public:
  explicit Scratch(std::size_t samples);
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;
  ~Scratch();
  float* data() { return memory_.data(); }

 private:
  std::vector<float> memory_;
};

class ViewSource final : public RowSource {
 public:
  explicit ViewSource(ConstView view) : view_(view) {}
  Shape shape() const override { return view_.shape; }
  const float* read(int y, Range columns, float*) const override { return view_.pixel(columns.first, y); }
  std::optional<ConstView> whole() const override { return view_; }

 private:
  ConstView view_;
};

class ViewSink final : public RowSink {
 public:
  explicit ViewSink(View view) : view_(view) {}
  float* memory(int y) override { return view_.row(y); }
  void write(int y, Range columns, float* pixels) override;
  std::optional<View> whole() override { return view_; }

 private:
  View view_;
};

// Returns the number of rows in one band of a streamed image of this shape.
int band_rows(const Shape& shape);

Pump start_copy(RowSource& source, RowSink& sink);
inline void copy_rows(RowSource& source, RowSink& sink) { drain(start_copy(source, sink)); }
Image read_all(RowSource& source);
// Returns all of a source's pixels. They are used in place if they lie in memory, and are otherwise read into
// `copy`.
ConstView whole_of(RowSource& source, Image& copy);
void write_all(ConstView image, RowSink& sink);

}  // namespace pyrblur
