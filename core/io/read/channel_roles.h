#pragma once

#include "core/io/codecs/description.h"

// What renderers mean by their channel names.
namespace pyrblur::io {

enum class Component { red, green, blue, alpha, x, y, other };

std::string_view layer_of(std::string_view channel);
Component component_of(std::string_view channel);

// An extra sample to which its format gave no name: "channel4".
bool is_unnamed(std::string_view channel);
// The finished picture, among a render's passes.
bool is_beauty_layer(std::string_view layer);

enum class Role { colour, coverage, data };

std::vector<Role> channel_roles(const Description& part);
// For a channel of a pass whose name has a word for data among others, as depth_fog and N_key do.
bool may_be_colour(const Description& part, const StoredChannel& channel);

}  // namespace pyrblur::io
