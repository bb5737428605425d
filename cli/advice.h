#pragma once

#include "core/error.h"

namespace pyrblur::cli {

// Returns the message, followed by the option or command that remedies the problem.
std::string with_advice(std::string_view message, Remedy remedy);
inline std::string with_advice(const Error& error) { return with_advice(error.what(), error.remedy); }

}  // namespace pyrblur::cli
