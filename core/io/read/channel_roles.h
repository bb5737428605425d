#pragma once

#include "core/io/metadata/description.h"

// These functions interpret the channel names that renderers use.
namespace pyrblur::io {

enum class Component { red, green, blue, alpha, x, y, other };

// Returns the part of a channel's name before the last dot, or empty text if the name has no dot.
std::string_view layer_of(std::string_view channel);
Component component_of(std::string_view channel);

// Returns whether the name is a placeholder, such as "channel4", for an extra sample that its format left
// unnamed.
bool is_unnamed(std::string_view channel);
// Returns whether the layer is a render's beauty pass, which is the finished picture.
bool is_beauty_layer(std::string_view layer);

enum class Role { colour, coverage, data };

std::vector<Role> channel_roles(const Description& part);
// Returns whether a channel that is classed as data might hold colour after all, because the name of its pass
// mixes a word for data with other words, as depth_fog and N_key do.
bool may_be_colour(const Description& part, const StoredChannel& channel);

}  // namespace pyrblur::io
