#include "core/io/read/channel_roles.h"

#include <algorithm>
#include <cctype>

#include "core/io/bytes.h"

namespace pyrblur::io {
namespace {

std::string_view last_name(std::string_view name) { return name.substr(name.rfind('.') + 1); }

// Splits the last component of a layer's name into lower-case words, so "ViewLayer.objectID_2" gives "object"
// and "id". The name of a stereo view is skipped.
std::vector<std::string> words_of(std::string_view layer) {
  if (is_among(last_name(layer), "left right")) layer = layer_of(layer);
  std::vector<std::string> words;
  unsigned char previous = ' ';
  for (const unsigned char c : last_name(layer)) {
    if (std::isalpha(c) != 0) {
      if (std::isalpha(previous) == 0 || (std::islower(previous) != 0 && std::isupper(c) != 0))
        words.emplace_back();
      words.back() += static_cast<char>(std::tolower(c));
    }
    previous = c;
  }
  return words;
}

bool is_data_word(const std::vector<std::string>& words, std::size_t index) {
  constexpr std::string_view kSymbols = "n p z ng ns nw pw pz st mv forward backward";
  constexpr std::string_view kWords =
      "depth zdepth zback normal normals position positions pos pref nref pworld nworld worldposition "
      "tangent motion motionvector motionvectors velocity vector vectors disparity flow uv uvs uvw id ids "
      "index objectid materialid instanceid primid";
  const std::string& word = words[index];
  return (index == 0 && is_among(word, kSymbols)) || word.starts_with("crypto") || is_among(word, kWords);
}

// Returns whether the layer's name is that of a data pass. The channel names cannot show this, because many
// renderers store data passes in channels called R, G and B.
bool names_data(std::string_view layer) {
  const std::vector<std::string> words = words_of(layer);
  for (std::size_t index = 0; index < words.size(); ++index) {
    if (is_data_word(words, index)) return true;
  }
  return false;
}

std::string_view pass_of(const Description& part, const StoredChannel& channel) {
  const std::string_view layer = layer_of(channel.name);
  return layer.empty() ? part.name : layer;
}

// A Cryptomatte may have any name. The header declares that name, and the Cryptomatte's layers append two
// digits to it.
bool is_declared_cryptomatte(const Description& part, std::string_view layer) {
  layer = layer.substr(0, layer.find_last_not_of("0123456789") + 1);
  for (const auto& [key, value] : part.metadata.attributes) {
    const auto* name = std::get_if<std::string>(&value);
    if (name != nullptr && key.starts_with("cryptomatte/") && key.ends_with("/name") && !layer.empty() &&
        layer == std::string_view(*name).substr(0, name->find_last_not_of("0123456789") + 1)) {
      return true;
    }
  }
  return false;
}

bool has_x_sibling(const Description& part, std::string_view layer) {
  return std::any_of(part.channels.begin(), part.channels.end(), [&](const StoredChannel& other) {
    return layer_of(other.name) == layer && component_of(other.name) == Component::x;
  });
}

Role role_of(const Description& part, const StoredChannel& channel) {
  const std::string_view layer = layer_of(channel.name);
  const std::string_view pass = pass_of(part, channel);
  if (channel.storage == Storage::u32 || names_data(pass) || is_declared_cryptomatte(part, pass))
    return Role::data;
  switch (component_of(channel.name)) {
    case Component::alpha:
      return Role::coverage;
    case Component::x:
      return Role::data;
    case Component::y:
      return has_x_sibling(part, layer) ? Role::data : Role::colour;
    case Component::other:
      if (is_among(lower_case(last_name(channel.name)), "ar ag ab ra ga ba")) return Role::coverage;
      return is_unnamed(channel.name) ? Role::colour : Role::data;
    default:
      return Role::colour;
  }
}

}  // namespace

std::string_view layer_of(std::string_view channel) {
  const std::size_t dot = channel.rfind('.');
  return channel.substr(0, dot == channel.npos ? 0 : dot);
}

Component component_of(std::string_view channel) {
  const std::string name = lower_case(last_name(channel));
  if (is_among(name, "r red")) return Component::red;
  if (is_among(name, "g green")) return Component::green;
  if (is_among(name, "b blue")) return Component::blue;
  if (is_among(name, "a alpha")) return Component::alpha;
  if (is_among(name, "y luminance")) return Component::y;
  return name == "x" ? Component::x : Component::other;
}

bool is_unnamed(std::string_view channel) {
  return channel.substr(0, channel.find_last_not_of("0123456789") + 1) == "channel";
}

bool is_beauty_layer(std::string_view layer) {
  return is_among(lower_case(last_name(layer)), "combined beauty rgba rgb finalimage");
}

bool may_be_colour(const Description& part, const StoredChannel& channel) {
  constexpr std::string_view kQualifiers =
      "world object material instance prim mesh camera cam screen view space shading geometric geometry geo "
      "surface smooth denoising ref ob ma pass map matte asset left right x y z xyz";
  const std::vector<std::string> words = words_of(pass_of(part, channel));
  if (component_of(channel.name) > Component::blue || channel.storage == Storage::u32 ||
      !names_data(pass_of(part, channel)) || words[0].starts_with("crypto"))
    return false;
  for (std::size_t index = 0; index < words.size(); ++index) {
    if (!is_data_word(words, index) && !is_among(words[index], kQualifiers)) return true;
  }
  return false;
}

std::vector<Role> channel_roles(const Description& part) {
  std::vector<Role> roles;
  roles.reserve(part.channels.size());
  for (const StoredChannel& channel : part.channels) roles.push_back(role_of(part, channel));
  return roles;
}

}  // namespace pyrblur::io
