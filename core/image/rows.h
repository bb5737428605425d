#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <tuple>
#include <vector>

#include "core/image/image.h"

namespace pyrblur {

struct Encoding;

// Linear, premultiplied, finite float pixels, pulled from top to bottom. A source converts as it is read, so
// no full-size float copy has to exist.
class RowSource {
 public:
  virtual ~RowSource() = default;
  virtual Shape shape() const = 0;

  // True if only the rows last passed to hold() can be read. Such a source is consumed in bands, once.
  virtual bool streams() const { return false; }
  // Makes `rows` readable and may forget those above. Neither end of the range ever moves up. An empty range
  // only lets it forget.
  virtual void hold(Range /*rows*/) {}

  // The `columns` of row `y`: in `scratch`, which has room for just them, or in the source's own memory.
  // Called from several threads at once, and more than once for some pixels.
  virtual const float* read(int y, Range columns, float* scratch) const = 0;

  // All the pixels, if they lie in memory.
  virtual std::optional<ConstView> whole() const { return std::nullopt; }
  // The same pixels as read(), but as the file or the buffer stores them. Null if they do not come straight
  // from one.
  virtual const std::byte* stored(int /*y*/, Range /*columns*/) const { return nullptr; }
  // If this is not null, stored() has every pixel, and read() only decodes them so.
  virtual const Encoding* encoding() const { return nullptr; }
};

// Takes float pixels in bands from top to bottom: begin(), every pixel of the band once, end().
class RowSink {
 public:
  virtual ~RowSink() = default;

  // True if a band costs the sink memory, so that bands should be short.
  virtual bool streams() const { return false; }
  virtual void begin(Range /*rows*/) {}
  virtual void end() {}

  // Row `y`, if the sink is plain float memory. Pixels stored there need no write().
  virtual float* memory(int /*y*/) { return nullptr; }
  // Called from several threads at once, in any order within the band. May clobber `pixels`.
  virtual void write(int y, Range columns, float* pixels) = 0;
  // In place of write(), for pixels that stay as `source` has them. A file's sink can then keep their very
  // bits.
  virtual void copy(const RowSource& source, int y, Range columns);

  // If this is not null, write() only encodes so. Pixels that are encoded already may then be put into
  // stored_row() instead.
  virtual const Encoding* encoding() const { return nullptr; }
  virtual std::byte* stored_row(int /*y*/) { return nullptr; }

  // Room for all the pixels, if the sink is an image in memory.
  virtual std::optional<View> whole() { return std::nullopt; }
};

// Work in progress. Each call writes a band to a sink, and says whether more are to come. So whoever reads
// that sink can ask for rows as it needs them.
using Pump = std::function<bool()>;

inline void drain(const Pump& pump) {
  while (pump()) continue;
}

// The same pump, which keeps the objects that it uses alive.
template <class... Owned>
Pump keeping(Pump pump, std::shared_ptr<Owned>... owned) {
  struct Keeper {
    std::tuple<std::shared_ptr<Owned>...> owned;
    Pump pump;  // goes first
    bool operator()() const { return pump(); }
  };
  return Keeper{{std::move(owned)...}, std::move(pump)};
}

// Room for some floats while a row is worked on. Each thread uses the same memory again.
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

// Rows in one band of a streamed image of this shape.
int band_rows(const Shape& shape);

Pump start_copy(RowSource& source, RowSink& sink);
inline void copy_rows(RowSource& source, RowSink& sink) { drain(start_copy(source, sink)); }
Image read_all(RowSource& source);
// All of a source's pixels: where they are if they lie in memory, and otherwise read into `copy`.
ConstView whole_of(RowSource& source, Image& copy);
void write_all(ConstView image, RowSink& sink);

}  // namespace pyrblur
