#include "core/io/read/frame_cutter.h"

#include <gtest/gtest.h>

#include "core/error.h"
#include "core/io/bytes.h"

namespace pyrblur::io {
namespace {

using namespace std::string_literals;
using Role = FrameCutter::Piece::Role;

// Gives one byte at a time, so that `unread` shows exactly how far the cutter has read.
struct Trickle {
  std::string unread;
  ByteStream bytes{[this](std::span<char> buffer) {
    const std::size_t count = unread.copy(buffer.data(), 1);
    unread.erase(0, count);
    return count;
  }};
  FrameCutter cutter{bytes};

  std::string next_picture() {
    std::string picture;
    cutter.next([&](std::string_view piece) { picture += piece; }, 1000);
    return picture;
  }

  std::vector<Role> roles() {
    std::vector<Role> all;
    while (const auto piece = cutter.next(nullptr)) all.push_back(piece->role);
    return all;
  }
};

std::string segment(char code, const std::string& body) {
  return "\xff"s + code + number_bytes(body.size() + 2, 2) + body;
}

std::string jpeg(const std::string& segments = {}) {
  return "\xff\xd8" + segment('\xe0', "JFIF\0"s) + segments + segment('\xda', "scan") +
         "a\xff\0b\xff\xd1z\xff\xff\xd9"s;
}

TEST(FrameCutter, CutsEveryKindWithoutReadingAhead) {
  for (const std::string& frame :
       {"P1 3 1 1 01"s, "P2 2 1 9 3 4\n"s, "P3\n1 1\n255\n1 2 3\n"s, "P4 9 2\nabcd"s, "P5 2 1 256\n\n# \n"s,
        "P5 2 1 255#comment\nab"s, "P6 #c 1 1\n1 1\n255\nP6\n"s, "Pf\n1 1\n-1.0\nabcd"s,
        "PF 1 1 1\nabcdefghijkl"s,
        "P7\nWIDTH 1\nHEIGHT 1\nDEPTH 4\nMAXVAL 255\nTUPLTYPE RGB_ALPHA\nENDHDR\nrgba"s, jpeg(),
        jpeg(segment('\xe1', "Exif" + jpeg())), "\x89PNG\r\n\x1a\n\0\0\0\4IDATIEND1234\0\0\0\0IEND1234"s}) {
    const std::string rest = "\n" + frame + "\n";
    Trickle stream{frame + rest};
    EXPECT_EQ(stream.next_picture(), frame);
    EXPECT_EQ(stream.unread, rest);
    EXPECT_EQ(stream.next_picture(), frame);
    EXPECT_EQ(stream.next_picture(), "");
  }
}

TEST(FrameCutter, RefusesBrokenNetpbm) {
  for (const char* bytes :
       {"P6 1 1 255\nab", "P6 1", "P6 0 1 255\n", "P6 -1 1 255\n", "P6 99999999999999999999 1 255\n",
        "P5 100 100 255\n", "P2 2 1 9 3", "P7\nENDHDR\n", "GIF89a"}) {
    EXPECT_THROW(Trickle{bytes}.next_picture(), Error) << bytes;
  }
}

TEST(FrameCutter, ConsumesNothingByLooking) {
  Trickle stream{"P6x and more"};
  EXPECT_EQ(stream.cutter.format_ahead(), nullptr);
  EXPECT_EQ(stream.bytes.peek(100), "P6x and more");
}

TEST(FrameCutter, TellsAnnouncedPicturesFromFrames) {
  const std::string own = jpeg(segment('\xfe', "gain"));
  const std::string primary =
      jpeg(segment('\xe1', "http: Item:Length=\"" + std::to_string(own.size()) + '"'));
  EXPECT_EQ(Trickle{primary + own + jpeg()}.roles(),
            (std::vector{Role::frame, Role::secondary, Role::frame}));
  // An editor has dropped the picture and kept the announcement.
  EXPECT_EQ(Trickle{primary + primary}.roles(), (std::vector{Role::frame, Role::frame}));
  EXPECT_EQ(Trickle{jpeg() + "trailer\xff\xd8\xff"}.roles(), std::vector{Role::frame});
  EXPECT_EQ(Trickle{jpeg() + "trailer" + own}.roles(), (std::vector{Role::frame, Role::stray}));
}

}  // namespace
}  // namespace pyrblur::io
