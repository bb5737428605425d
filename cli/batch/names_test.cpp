#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <set>

#include "cli/batch/file_list.h"
#include "cli/batch/name_template.h"
#include "cli/batch/shard.h"
#include "core/error.h"

namespace pyrblur::cli::batch {
namespace {

using namespace std::string_view_literals;
using Names = std::vector<std::string>;

TEST(Frames, AreListedInOrderAndOnce) {
  EXPECT_EQ(parse_frames("1-8x3"), (std::vector{1, 4, 7}));
  EXPECT_EQ(parse_frames("-3--2, 0010,9-10"), (std::vector{-3, -2, 10, 9}));
  EXPECT_EQ(parse_frames("999999998-999999999x999999999"), std::vector{999999998});
  for (const char* text : {"", "1-", "a", "5-1", "1-5x0", "1-5x-1", "1,,2", "1-999999999", "99999999999"}) {
    EXPECT_THROW(parse_frames(text), UsageError) << text;
  }
}

TEST(FrameField, IsTheWidestInAName) {
  const auto filled = [](std::string_view name, int frame) {
    return FrameField::find(name).value().fill(name, frame);
  };
  EXPECT_EQ(filled("take #2/shot.####.exr", 12), "take #2/shot.0012.exr");
  EXPECT_EQ(filled("take #2/shot.#.exr", 12), "take #2/shot.12.exr");
  EXPECT_EQ(filled("###/50% #1.###.exr", 1234), "1234/50% #1.1234.exr");
  EXPECT_EQ(filled("s.%04d.exr", -5), "s.-005.exr");
  for (const char* name : {"50%20done.png", "a#1/b.png", "%0", "%00d", "%0999999999d"}) {
    EXPECT_FALSE(FrameField::find(name)) << name;
  }
}

TEST(FrameField, MatchesOnlyItsOwnPadding) {
  const FrameField field{"###", 3};
  EXPECT_EQ(field.match("s###2.png", "s0072.png"), 7);
  EXPECT_EQ(field.match("s###.png", "s1234.png"), 1234);
  EXPECT_FALSE(field.match("s###.png", "s07.png"));
  EXPECT_FALSE(field.match("s###.png", "s"));
}

TEST(NameTemplate, DoesNotExpandWhatItPutsIn) {
  const FieldValues values{.input = NameParts("a/{size}##.v2.PNG"), .size = "1%", .level = 3, .frame = 7};
  EXPECT_EQ(NameTemplate("{dir}/{x}{stem}_{size}_{level}.##.{ext}").expand(values),
            "a/{x}{size}##.v2_1%_3.07.PNG");
  EXPECT_EQ(NameTemplate("{dir}/{stem}_b.{ext}").expand({NameParts("shot.0001")}), "./shot.0001_b");
}

TEST(Shard, DealsNumberedNamesEvenly) {
  for (const int step : {1, 2, 4}) {
    std::array<int, 4> counts{};
    for (int number = 0; number < 400 * step; number += step) {
      const std::string name = "sub/shot." + std::to_string(number) + ".jp2";
      for (int index = 0; index < 4; ++index) counts.at(index) += Shard{index, 4}.takes_name(name) ? 1 : 0;
    }
    EXPECT_EQ(counts[0] + counts[1] + counts[2] + counts[3], 400);
    EXPECT_GE(*std::min_element(counts.begin(), counts.end()), step == 1 ? 100 : 75) << step;
  }
}

Names read_list(std::string_view bytes, const std::set<std::string>& files = {}) {
  return parse_file_list(bytes, false, [&](const std::string& name) { return files.contains(name); });
}

TEST(FileList, ReadsEachEncoding) {
  for (const auto bytes : {"é.png\r\n\r\n"sv, "\xEF\xBB\xBFé.png\r"sv, "\xFF\xFE\xE9\0.\0p\0n\0g\0\r\0\n\0"sv,
                           "\0\xE9\0.\0p\0n\0g"sv, "\xE9.png\r\n\x1A"sv, "\x82.png"sv}) {
    EXPECT_EQ(read_list(bytes, {"é.png"}), Names{"é.png"});
  }
  EXPECT_THROW(read_list("a.png\0b.png\0"sv), UsageError);
  EXPECT_THROW(read_list("\xFF\xFE\0\xD8"sv), UsageError);
}

TEST(FileList, PrefersALineAsItStands) {
  EXPECT_EQ(read_list("\"a\\b.png\" \n", {"a/b.png"}), Names{"a/b.png"});
  EXPECT_EQ(read_list("a\\b.png\n", {"a/b.png", "a\\b.png"}), Names{"a\\b.png"});
  EXPECT_EQ(read_list(" a\n\xE9\n", {" a", "a", "\xE9", "é"}), (Names{" a", "\xE9"}));
}

}  // namespace
}  // namespace pyrblur::cli::batch
