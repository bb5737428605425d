#pragma once

#include "core/ops/operation.h"

namespace pyrblur::ops {

// Gaussian or Laplacian levels, each half the size of the one before. The operations that one Pyramid makes
// share what they compute, so it serves one input, on one thread.
class Pyramid {
 public:
  static constexpr int kMostLevels = 64;

  Pyramid(int count, bool is_laplacian);

  // Level 0 keeps the windows and the data channels, for collapse() to hand on.
  Operation level(int level) const;

  // How many levels a picture has, down to a single pixel.
  static int levels_of(const Picture& picture);

 private:
  class Levels;

  int count_;
  bool is_laplacian_;
  std::shared_ptr<Levels> kept_;
};

}  // namespace pyrblur::ops
