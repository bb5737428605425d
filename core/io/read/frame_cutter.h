#pragma once

#include <optional>
#include <set>
#include <string>

#include "core/io/codecs/byte_stream.h"
#include "core/io/format_table.h"

namespace pyrblur::io {

// Cuts PNM, JPEG and PNG pictures that follow one another apart, without decoding them.
class FrameCutter {
 public:
  struct Piece {
    enum class Role {
      frame,
      secondary,  // a JPEG's own preview, gain map or depth map, which the JPEG before it announces
      stray,      // lies inside data of an unknown kind that follows a frame
    };
    Role role;
    const Format* format;
    std::uint64_t offset;
  };
  static constexpr const char* kStrayWarning =
      "the data that follows the picture holds other pictures, which are left out";

  explicit FrameCutter(ByteStream& bytes) : bytes_(bytes) {}

  // The format of the picture that comes next; null if it is none that can be cut. Consumes nothing.
  const Format* format_ahead();

  // Passes over the next picture, and gives its bytes to `sink` if there is one. Nothing at the end. Throws
  // Error if a PNM picture is malformed, has more than `max_pixels`, or is followed by anything but a
  // picture. Damage to the others is left for their decoders to find.
  std::optional<Piece> next(const ByteStream::Sink& sink, std::uint64_t max_pixels = UINT64_MAX);

  // Whether the last frame has announced secondary pictures that have yet to come.
  bool expects_secondary() const { return announced_.to_come > 0; }

  // Passes over the padding between pictures, and returns where the next thing starts.
  std::uint64_t skip_padding();

 private:
  // What a JPEG says about the pictures that follow it.
  struct Announcements {
    std::set<std::uint64_t> offsets;
    std::set<std::uint64_t> sizes;
    std::string xmp;
    int to_come = 0;

    void add_multi_picture_index(std::string_view index, std::uint64_t origin);
    bool cover(std::uint64_t offset, std::uint64_t size) const;
  };

  bool find_picture();
  void skip_netpbm(std::uint64_t max_pixels);
  void skip_png();
  Announcements skip_jpeg();

  ByteStream& bytes_;
  bool follows_netpbm_ = true;  // and so nothing but a picture may come next
  Announcements announced_;
};

}  // namespace pyrblur::io
