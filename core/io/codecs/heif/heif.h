#pragma once

#include <libheif/heif.h>

#include <bit>
#include <memory>
#include <string>

#include "core/error.h"

namespace pyrblur::io {

using HeifContext = std::unique_ptr<heif_context, decltype(&heif_context_free)>;
using HeifHandle = std::unique_ptr<const heif_image_handle, decltype(&heif_image_handle_release)>;
using HeifImage = std::unique_ptr<heif_image, decltype(&heif_image_release)>;
using HeifNclx = std::unique_ptr<heif_color_profile_nclx, decltype(&heif_nclx_color_profile_free)>;

inline HeifContext make_heif_context() {
  heif_init(nullptr);
  return {heif_context_alloc(), heif_context_free};
}

// Returns libheif's code for interleaved RGB or RGBA. `has_words` selects 16-bit samples in native byte
// order.
inline heif_chroma interleaving(bool has_words, bool has_alpha) {
  constexpr bool kIsLittle = std::endian::native == std::endian::little;
  if (!has_words) return has_alpha ? heif_chroma_interleaved_RGBA : heif_chroma_interleaved_RGB;
  if (has_alpha) return kIsLittle ? heif_chroma_interleaved_RRGGBBAA_LE : heif_chroma_interleaved_RRGGBBAA_BE;
  return kIsLittle ? heif_chroma_interleaved_RRGGBB_LE : heif_chroma_interleaved_RRGGBB_BE;
}

}  // namespace pyrblur::io
