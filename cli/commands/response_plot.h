#pragma once

#include <string>

#include "core/analysis/response.h"

namespace pyrblur::cli {

// An SVG of the response at several positions of the point, and their average.
std::string plot_response(const Response& response, const std::string& title);

}  // namespace pyrblur::cli
