#include "cli/batch/progress.h"

#include <gtest/gtest.h>

namespace pyrblur::cli::batch {
namespace {

TEST(ProgressLine, CountsFilesInABatch) {
  EXPECT_EQ(progress_line({.total = 400, .finished = 99, .done = 100, .seconds = 25}, 60),
            "[##------]  25%  99/400  4.0 files/s  1:15 left");
}

TEST(ProgressLine, CountsPixelsWithinOneImage) {
  EXPECT_EQ(progress_line({.total = 1, .done = 0.5, .pixels = 8e9, .seconds = 4000}, 40),
            " 50%  2.0 MP/s  1:06:40 left");
}

TEST(ProgressLine, GuessesNothingAtTheStartOrForAStream) {
  EXPECT_EQ(progress_line({.total = 2}, 40), "  0%  0/2  0.0 MP/s  -:-- left");
  EXPECT_EQ(progress_line({.finished = 500, .done = 500, .seconds = 4}, 80),
            "500 frames  125 frames/s  0:04");
}

}  // namespace
}  // namespace pyrblur::cli::batch
