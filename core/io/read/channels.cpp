#include "core/io/read/channels.h"

#include <fmt/format.h>
#include <fnmatch.h>

#include <algorithm>
#include <numeric>

#include "core/io/read/channel_roles.h"

namespace pyrblur::io {
namespace {

bool contains(const std::vector<int>& channels, int channel) {
  return std::find(channels.begin(), channels.end(), channel) != channels.end();
}

// Returns whether `pattern` matches the channel's name, its layer's name, its part's name, or "part.channel".
bool matches(const std::string& pattern, const Description& part, const std::string& name) {
  for (const std::string& candidate :
       {name, std::string(layer_of(name)), part.name + "." + name, part.name}) {
    if (candidate.empty()) continue;
    if (candidate == pattern || fnmatch(pattern.c_str(), candidate.c_str(), 0) == 0) return true;
  }
  return pattern == "all";
}

std::vector<int> matching(const Description& part, const std::vector<std::string>& patterns) {
  std::vector<int> chosen = all_channels(part);
  std::erase_if(chosen, [&](int c) {
    return std::none_of(patterns.begin(), patterns.end(), [&](const std::string& pattern) {
      return matches(pattern, part, part.channels[c].name);
    });
  });
  return chosen;
}

void require_match(const std::vector<Description>& parts, const std::string& pattern) {
  std::vector<std::string> names;
  for (const Description& part : parts) {
    if (!matching(part, {pattern}).empty()) return;
    for (const StoredChannel& channel : part.channels) {
      if (std::find(names.begin(), names.end(), channel.name) == names.end()) names.push_back(channel.name);
    }
  }
  throw Error(fmt::format("no channel matches '{}'; the channels are {}", pattern, list_names(names)));
}

std::vector<std::vector<int>> light_channels(const std::vector<Description>& parts) {
  std::vector<std::vector<int>> chosen;
  bool has_colour = false;
  for (const Description& part : parts) {
    const std::vector<Role> roles = channel_roles(part);
    chosen.push_back(all_channels(part));
    std::erase_if(chosen.back(), [&](int c) { return roles[c] == Role::data; });
    has_colour = has_colour || std::find(roles.begin(), roles.end(), Role::colour) != roles.end();
  }
  if (!has_colour) std::transform(parts.begin(), parts.end(), chosen.begin(), all_channels);
  return chosen;
}

void warn_of_doubts(const Description& part, const std::vector<int>& chosen, Warnings& warnings) {
  std::vector<int> doubtful = all_channels(part);
  std::erase_if(doubtful,
                [&](int c) { return !may_be_colour(part, part.channels[c]) || contains(chosen, c); });
  if (doubtful.empty()) return;
  warnings.emplace_back("by their names these channels may be colour or data, and they are copied as data: " +
                            list_names(names_of(part, doubtful)),
                        Remedy::choose_channels);
}

// Orders the channels layer by layer. Each layer has its colour channels in order, and then its alpha.
std::vector<int> in_layer_order(const Description& part, const std::vector<int>& channels) {
  std::vector<int> ordered;
  for (const Layer& layer : find_layers(names_of(part, channels))) {
    for (const int c : layer.colour) ordered.push_back(channels[c]);
    if (layer.alpha >= 0 && !contains(ordered, channels[layer.alpha]))
      ordered.push_back(channels[layer.alpha]);
  }
  for (const int c : channels) {
    if (!contains(ordered, c)) ordered.push_back(c);
  }
  return ordered;
}

// Chooses the channels among `members` that form a picture: red, green and blue, or else grey, or else
// everything but alpha.
Layer make_layer(const std::vector<std::string>& names, const std::vector<int>& members) {
  const auto with_component = [&](Component component) {
    const auto found = std::find_if(members.begin(), members.end(),
                                    [&](int c) { return component_of(names[c]) == component; });
    return found == members.end() ? -1 : *found;
  };
  Layer layer{.alpha = with_component(Component::alpha)};
  for (const Component primary : {Component::red, Component::green, Component::blue}) {
    if (const int c = with_component(primary); c >= 0) layer.colour.push_back(c);
  }
  if (!layer.colour.empty()) return layer;
  const bool is_vector = with_component(Component::x) >= 0;
  if (const int grey = with_component(Component::y); grey >= 0 && !is_vector) return {{grey}, layer.alpha};
  std::copy_if(members.begin(), members.end(), std::back_inserter(layer.colour),
               [&](int c) { return c != layer.alpha; });
  return layer;
}

}  // namespace

std::vector<Layer> find_layers(const std::vector<std::string>& names) {
  std::map<std::string_view, std::vector<int>> members;
  for (int c = 0; c < static_cast<int>(names.size()); ++c) members[layer_of(names[c])].push_back(c);

  std::vector<Layer> layers;
  int shared_alpha = -1;
  for (const auto& [name, channels] : members) {
    Layer layer = make_layer(names, channels);
    if (name.empty()) shared_alpha = layer.alpha;
    if (layer.alpha < 0) layer.alpha = shared_alpha;
    if (layer.colour.empty()) continue;
    const bool leads =
        is_beauty_layer(name) && !layers.empty() && !layer_of(names[layers[0].colour[0]]).empty();
    layers.insert(leads ? layers.begin() : layers.end(), std::move(layer));
  }
  // A lone matte is shown as a grey picture.
  if (layers.empty() && !names.empty()) layers.push_back({{0}});
  return layers;
}

std::vector<std::vector<int>> choose_channels(const std::vector<Description>& parts,
                                              const std::vector<std::string>& patterns, Warnings& warnings) {
  for (const std::string& pattern : patterns) require_match(parts, pattern);
  std::vector<std::vector<int>> chosen = light_channels(parts);
  for (std::size_t p = 0; p < parts.size(); ++p) {
    chosen[p] = in_layer_order(parts[p], patterns.empty() ? chosen[p] : matching(parts[p], patterns));
    if (patterns.empty()) warn_of_doubts(parts[p], chosen[p], warnings);
  }
  return chosen;
}

Layer main_layer(const Description& part, const std::vector<int>& chosen) {
  const std::vector<Layer> layers = find_layers(names_of(part, all_channels(part)));
  for (const Layer& layer : layers) {
    if (chosen.empty() || contains(layer.colour, chosen[0]) || layer.alpha == chosen[0]) return layer;
  }
  return {{chosen[0]}};
}

bool covers(const std::vector<int>& channels, const Layer& layer) {
  return (layer.alpha < 0 || contains(channels, layer.alpha)) &&
         std::all_of(layer.colour.begin(), layer.colour.end(), [&](int c) { return contains(channels, c); });
}

std::vector<std::string> names_of(const Description& part, const std::vector<int>& channels) {
  std::vector<std::string> names;
  names.reserve(channels.size());
  for (const int c : channels) names.push_back(part.channels[c].name);
  return names;
}

std::vector<int> all_channels(const Description& part) {
  std::vector<int> channels(part.channels.size());
  std::iota(channels.begin(), channels.end(), 0);
  return channels;
}

std::string list_names(const std::vector<std::string>& names) {
  constexpr std::size_t kShown = 24;
  std::string list;
  for (std::size_t i = 0; i < std::min(names.size(), kShown); ++i) list += (i > 0 ? ", " : "") + names[i];
  return names.size() > kShown ? fmt::format("{} and {} more", list, names.size() - kShown) : list;
}

}  // namespace pyrblur::io
