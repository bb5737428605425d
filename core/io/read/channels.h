#pragma once

#include "core/error.h"
#include "core/image/picture.h"
#include "core/io/metadata/description.h"

// These functions decide which channels are processed, and how channels group into layers.
namespace pyrblur::io {

// Groups channels by the name before the last dot. The unnamed layer is first, if it has any colour.
std::vector<Layer> find_layers(const std::vector<std::string>& names);

// Returns, for each part, the channels to process, starting with those of the main layer. Throws Error if one
// of the `patterns` matches nothing.
std::vector<std::vector<int>> choose_channels(const std::vector<Description>& parts,
                                              const std::vector<std::string>& patterns, Warnings& warnings);

// Returns the layer that a format without layers would show, as indices into the part's channels. The layer
// includes at least one of the `chosen` channels, if there are any.
Layer main_layer(const Description& part, const std::vector<int>& chosen);

// Returns whether `channels` includes every channel of `layer`.
bool covers(const std::vector<int>& channels, const Layer& layer);

std::vector<std::string> names_of(const Description& part, const std::vector<int>& channels);
std::vector<int> all_channels(const Description& part);
// Joins the names for use in a message. A long list is cut short.
std::string list_names(const std::vector<std::string>& names);

}  // namespace pyrblur::io
