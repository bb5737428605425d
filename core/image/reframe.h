#pragma once

#include <memory>

#include "core/image/rows.h"
#include "core/image/window.h"

namespace pyrblur {

// Returns a source that covers the window `wanted`, made from a source that covers the window `covered`. Its
// pixels are zero wherever they lie outside `covered` or outside `data`.
std::shared_ptr<RowSource> reframed_rows(std::shared_ptr<RowSource> source, Window covered, Window data,
                                         Window wanted);

}  // namespace pyrblur
