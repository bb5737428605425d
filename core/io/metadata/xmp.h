#pragma once

#include <optional>

#include "core/io/codecs/description.h"

namespace pyrblur::io {

// What has happened to a picture that makes parts of its XMP untrue.
struct XmpChanges {
  bool is_upright = false;  // its pixels were turned
  bool is_resized = false;
  bool is_converted = false;  // to another colour space
};

// The packet without the pictures in it, and true of the changed picture. One that needs no change keeps its
// bytes. Nothing if it holds a picture and is too damaged to edit.
std::optional<Bytes> revise_xmp(const Bytes& xmp, XmpChanges changes);

// Returns the value, or the list of values, of the first property that has `name` after its prefix. The
// result is empty if there is no such property or the packet is not well formed.
std::vector<std::string> xmp_values(const Bytes& xmp, std::string_view name);

}  // namespace pyrblur::io
