#pragma once

#include "core/error.h"
#include "core/image/picture.h"
#include "core/io/codecs/description.h"

// Which channels are processed, and how they group into layers.
namespace pyrblur::io {

// Groups channels by the name before the last dot. The unnamed layer is first, if it has any colour.
std::vector<Layer> find_layers(const std::vector<std::string>& names);

// For each part, the channels to process, with the main layer's first. Throws Error if one of the `patterns`
// matches nothing.
std::vector<std::vector<int>> choose_channels(const std::vector<Description>& parts,
                                              const std::vector<std::string>& patterns, Warnings& warnings);

// The layer that a format without layers would show, as indices into the part's channels. It includes at
// least one of the `chosen` channels, if there are any.
Layer main_layer(const Description& part, const std::vector<int>& chosen);

bool covers(const std::vector<int>& channels, const Layer& layer);

std::vector<std::string> names_of(const Description& part, const std::vector<int>& channels);
std::vector<int> all_channels(const Description& part);
// For messages; a long list is cut short.
std::string list_names(const std::vector<std::string>& names);

}  // namespace pyrblur::io
