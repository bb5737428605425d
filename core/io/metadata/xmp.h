#pragma once

#include <optional>

#include "core/io/metadata/description.h"

namespace pyrblur::io {

// Lists the changes to a picture that make parts of its XMP out of date.
struct XmpChanges {
  bool is_upright = false;  // The pixels were rotated or flipped to be upright.
  bool is_resized = false;
  bool is_converted = false;  // The picture was converted to another colour space.
};

// Returns the packet with its embedded pictures removed and its properties updated for `changes`. A packet
// that needs no change is returned byte for byte. Returns nothing if the packet holds a picture and is too
// damaged to edit.
std::optional<Bytes> revise_xmp(const Bytes& xmp, XmpChanges changes);

// Returns the value, or the list of values, of the first property that has `name` after its prefix. The
// result is empty if there is no such property or the packet is not well formed.
std::vector<std::string> xmp_values(const Bytes& xmp, std::string_view name);

}  // namespace pyrblur::io
