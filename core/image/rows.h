#pragma once

#include "core/image/image.h"

namespace pyrblur {

// Linear, premultiplied, finite float pixels, pulled from top to bottom. A source converts as it is read, so
// no full-size float copy has to exist.
class RowSource {
 public:
  virtual ~RowSource() = default;
  virtual Shape shape() const = 0;

  // True if only the rows last passed to hold() can be read. Such a source is consumed in bands, once.
  virtual bool streams() const { return false; }
  // Makes `rows` readable and may forget those above. Neither end of the range ever moves up.
  virtual void hold(Range /*rows*/) {}

  // The `columns` of row `y`: in `scratch`, which has room for just them, or in the source's own memory.
  // Called from several threads at once, and more than once for some pixels.
  virtual const float* read(int y, Range columns, float* scratch) const = 0;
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
};

class ViewSource final : public RowSource {
 public:
  explicit ViewSource(ConstView view) : view_(view) {}
  Shape shape() const override { return view_.shape; }
  const float* read(int y, Range columns, float*) const override { return view_.pixel(columns.first, y); }

 private:
  ConstView view_;
};

class ViewSink final : public RowSink {
 public:
  explicit ViewSink(View view) : view_(view) {}
  float* memory(int y) override { return view_.row(y); }
  void write(int y, Range columns, float* pixels) override;

 private:
  View view_;
};

// Rows in one band of a streamed image of this shape.
int band_rows(const Shape& shape);

void copy_rows(RowSource& source, RowSink& sink);
Image read_all(RowSource& source);
void write_all(ConstView image, RowSink& sink);

}  // namespace pyrblur
