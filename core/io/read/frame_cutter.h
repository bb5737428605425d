#pragma once

#include <optional>
#include <set>
#include <string>

#include "core/io/codecs/byte_stream.h"
#include "core/io/format_table.h"

namespace pyrblur::io {

// Splits a stream of concatenated PNM, JPEG and PNG pictures into single pictures, without decoding them.
class FrameCutter {
 public:
  struct Piece {
    enum class Role {
      frame,
      secondary,  // This is a preview, gain map or depth map that the preceding JPEG announces as its own.
      stray,      // This picture lies inside data of an unknown kind that follows a frame.
    };
    Role role;
    const FileFormat* format;
    std::uint64_t offset;
  };
  static constexpr const char* kStrayWarning =
      "the data that follows the picture holds other pictures, which are left out";

  explicit FrameCutter(ByteStream& bytes) : bytes_(bytes) {}

  // Returns the format of the next picture, or null if it is not a format that can be split. Consumes no
  // bytes.
  const FileFormat* format_ahead();

  // Consumes the next picture, and passes its bytes to `sink` if there is one. Returns nothing at the end of
  // the stream. Throws Error if a PNM picture is malformed, has more than `max_pixels`, or is followed by
  // anything but a picture. Damage to a JPEG or PNG is left for its decoder to find.
  std::optional<Piece> next(const ByteStream::Sink& sink, std::uint64_t max_pixels = UINT64_MAX);

  // Returns whether the last frame announced secondary pictures that have not been reached yet.
  bool expects_secondary() const { return announced_.to_come > 0; }

  // Skips the padding between pictures, and returns the offset of whatever follows.
  std::uint64_t skip_padding();

 private:
  // Holds what a JPEG's metadata says about the secondary pictures that follow it.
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
  bool follows_netpbm_ = true;  // After a Netpbm picture, only another picture may follow.
  Announcements announced_;
};

}  // namespace pyrblur::io
