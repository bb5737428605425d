#pragma once

#include "core/image/picture_io.h"

namespace pyrblur::cli::batch {

// An output that accepts any picture and discards it.
class DroppedOutput final : public PictureOutput, private RowSink {
 public:
  bool names_channels() const override { return true; }
  std::optional<Curve> integer_curve(const PartLayout&) const override { return std::nullopt; }
  std::size_t working_bytes(const PartLayout&, int) const override { return 0; }
  int open(std::vector<PartLayout> parts) override { return static_cast<int>(parts.size()); }
  RowSink& begin_part(int) override { return *this; }
  void copy_part(int) override {}
  void finish() override {}
  void discard() override {}

 private:
  void write(int, Range, float*) override {}
};

}  // namespace pyrblur::cli::batch
