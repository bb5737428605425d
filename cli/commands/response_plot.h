#pragma once

#include <string>

#include "core/analysis/response.h"

namespace pyrblur::cli {

// Returns an SVG plot of the impulse response at several positions of the impulse, and of their average.
std::string plot_response(const Response& response, const std::string& title);

}  // namespace pyrblur::cli
