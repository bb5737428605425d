#include "cli/batch/pnm_stream.h"

#include <gtest/gtest.h>

#include "core/error.h"

namespace pyrblur::cli::batch {
namespace {

// Gives one byte at a time, so that `bytes` shows exactly how far the stream has read.
PnmStream trickle(std::string& bytes) {
  return PnmStream([&bytes](std::span<char> buffer) {
    const std::size_t count = bytes.copy(buffer.data(), 1);
    bytes.erase(0, count);
    return count;
  });
}

std::string next_frame(PnmStream& stream) {
  std::string frame;
  stream.copy_frame([&](std::string_view piece) { frame += piece; }, 1000);
  return frame;
}

TEST(PnmStream, CutsEveryKindWithoutReadingAhead) {
  for (const std::string frame :
       {"P1 3 1 1 01", "P2 2 1 9 3 4\n", "P3\n1 1\n255\n1 2 3\n", "P4 9 2\nabcd", "P5 2 1 256\n\n# \n",
        "P6 #c 1 1\n1 1\n255\nP6\n", "Pf\n1 1\n-1.0\nabcd", "PF 1 1 1\nabcdefghijkl",
        "P7\nWIDTH 1\nHEIGHT 1\nDEPTH 4\nMAXVAL 255\nTUPLTYPE RGB_ALPHA\nENDHDR\nrgba"}) {
    const std::string rest = "\n" + frame + "\n";
    std::string bytes = frame + rest;
    PnmStream stream = trickle(bytes);
    EXPECT_EQ(next_frame(stream), frame);
    EXPECT_EQ(bytes, rest);
    EXPECT_EQ(next_frame(stream), frame);
    EXPECT_EQ(next_frame(stream), "");
  }
}

TEST(PnmStream, RefusesBrokenFrames) {
  for (std::string bytes :
       {"P6 1 1 255\nab", "P6 1", "P6 0 1 255\n", "P6 -1 1 255\n", "P6 99999999999999999999 1 255\n",
        "P5 100 100 255\n", "P2 2 1 9 3", "P7\nENDHDR\n", "GIF89a"}) {
    PnmStream stream = trickle(bytes);
    EXPECT_THROW(next_frame(stream), Error);
  }
}

TEST(PnmStream, LosesNothingByLooking) {
  std::string bytes = "P6x and more";
  PnmStream stream = trickle(bytes);
  EXPECT_FALSE(stream.at_frame());
  std::string copy;
  stream.copy_rest([&](std::string_view piece) { copy += piece; });
  EXPECT_EQ(copy, "P6x and more");
}

}  // namespace
}  // namespace pyrblur::cli::batch
