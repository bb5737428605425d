#include "core/io/write/output_part.h"

#include <fmt/format.h>

#include <numeric>

#include "core/io/codecs/samples.h"
#include "core/io/read/channel_roles.h"
#include "core/io/read/channels.h"
#include "core/io/write/output_colour.h"
#include "core/text.h"

namespace pyrblur::io {
namespace {

// The channels that are available for an output, before the format's limits are applied.
struct Offer {
  std::vector<std::string> names;
  std::vector<Feed::Term> terms;
  Layer main;
  bool is_new = false;
  std::array<float, 3> luminance = kRec709Luminance;
};

template <class T>
int index_in(const std::vector<T>& list, const T& value) {
  const auto found = std::find(list.begin(), list.end(), value);
  return found == list.end() ? -1 : static_cast<int>(found - list.begin());
}

Offer make_offer(const InputPart& input, const Picture& picture) {
  const std::vector<std::string> stored = names_of(input.stored, all_channels(input.stored));
  const int rows = static_cast<int>(picture.channels.size());
  if (picture.channels == names_of(input.stored, input.chosen) &&
      rows + picture.data_channels.size() == stored.size()) {
    Offer offer{.names = stored, .main = input.main};
    for (int c = 0; c < std::ssize(stored); ++c) offer.terms.push_back({c, index_in(input.chosen, c)});
    return offer;
  }
  Offer offer{.names = picture.channels, .is_new = true};
  offer.names.insert(offer.names.end(), picture.data_channels.begin(), picture.data_channels.end());
  for (int c = 0; c < std::ssize(offer.names); ++c)
    offer.terms.push_back({index_in(stored, offer.names[c]), c < rows ? c : -1});
  offer.main = find_layers(offer.names).at(0);
  return offer;
}

void keep_every_channel(const Offer& offer, OutputPart& output) {
  for (int c = 0; c < static_cast<int>(offer.names.size()); ++c) {
    output.stored.channels.push_back({offer.names[c]});
    output.feeds.push_back(
        {{offer.terms[c]}, {}, c == offer.main.alpha || index_in(offer.main.colour, c) >= 0});
  }
  output.alpha = offer.main.alpha;
}

std::vector<Feed> colour_feeds(const Offer& offer, bool as_rgb) {
  const std::vector<int>& colour = offer.main.colour;
  std::vector<Feed> feeds(as_rgb ? 3 : 1, {.is_main = true});
  if (colour.size() == 1) {
    for (Feed& feed : feeds) feed.terms = {offer.terms[colour[0]]};
    return feeds;
  }
  for (std::size_t c = 0; c < std::min<std::size_t>(colour.size(), 3); ++c) {
    const Component component = component_of(offer.names[colour[c]]);
    const std::size_t primary = component <= Component::blue ? static_cast<std::size_t>(component) : c;
    Feed::Term term = offer.terms[colour[c]];
    if (!as_rgb) term.weight = offer.luminance[primary];
    feeds[as_rgb ? primary : 0].terms.push_back(term);
  }
  return feeds;
}

// Adds background * (1 - alpha) to each colour.
void lay_over(std::array<float, 3> background, const std::array<float, 3>& luminance, Feed::Term alpha,
              std::vector<Feed>& colours) {
  if (colours.size() == 1)
    background[0] = std::inner_product(background.begin(), background.end(), luminance.begin(), 0.0F);
  for (std::size_t c = 0; c < colours.size(); ++c) {
    colours[c].constant = background[c];
    colours[c].terms.push_back({alpha.source, alpha.row, -background[c]});
  }
}

// Returns the background colour in the same colour space and encoding as the processed rows.
std::optional<std::array<float, 3>> background_for(const InputPart& input, const Picture& picture,
                                                   const WriteOptions& options) {
  std::optional<std::array<float, 3>> background = options.background;
  if (background) background = picture.own_colour(*background);
  if (background &&
      ((input.colour.as_stored && !input.colour.is_float) || picture.values == Picture::Values::displayed)) {
    for (float& value : *background) value = static_cast<float>(Curve::srgb().to_stored(value));
  }
  return background;
}

// Keeps only the main layer: grey or RGB, followed by alpha and any unnamed extra samples in their original
// order. Unnamed samples can stay because they have no name to lose.
void keep_main_layer(const Offer& offer, const FileFormat& format,
                     const std::optional<std::array<float, 3>>& background, OutputPart& output,
                     Warnings& warnings) {
  const Layer& main = offer.main;
  const bool has_alpha = main.alpha >= 0 && format.has(kGreyAlpha | kRgba);
  const bool drops_alpha = main.alpha >= 0 && !has_alpha;
  const bool is_tinted = drops_alpha && background &&
                         *background != std::array{(*background)[1], (*background)[2], (*background)[0]};
  const bool is_grey = main.colour.size() == 1 && !is_tinted;
  const bool as_rgb = is_grey ? !format.has(has_alpha ? kGreyAlpha : kGrey) : format.has(kRgb);
  output.feeds = colour_feeds(offer, as_rgb);
  if (drops_alpha && background)
    lay_over(*background, offer.luminance, offer.terms[main.alpha], output.feeds);
  if (drops_alpha && !background) output.dropped_alpha = offer.terms[main.alpha];
  if (!is_grey && !as_rgb)
    warnings.emplace_back(fmt::format("{} has no colour, so luminance is kept", format.label));
  output.stored.channels = plain_channels(static_cast<int>(output.feeds.size()), Storage::u8);

  std::vector<std::string> lost;
  for (int c = 0; c < static_cast<int>(offer.names.size()); ++c) {
    const int place = index_in(main.colour, c);
    if (c == main.alpha && has_alpha) {
      output.alpha = static_cast<int>(output.feeds.size());
      output.stored.channels.push_back({"A"});
      output.feeds.push_back({{offer.terms[c]}, {}, true});
    }
    if (c == main.alpha || (place >= 0 && place < 3)) continue;
    const bool is_mask =
        offer.names[c] == kMaskChannel && c + 1 == std::ssize(offer.names) && format.has(kDirect);
    if (format.has(kExtraChannels) && (is_unnamed(offer.names[c]) || place >= 0 || is_mask)) {
      output.stored.channels.push_back(
          {is_mask ? offer.names[c] : fmt::format("channel{}", output.feeds.size())});
      output.feeds.push_back({{offer.terms[c]}});
    } else {
      lost.push_back(offer.names[c]);
    }
  }
  if (lost.empty()) return;
  warnings.emplace_back(
      fmt::format("{} cannot hold these channels, which EXR would: {}", format.label, list_names(lost)));
}

// Returns the format's sample type that is nearest to `source` and loses nothing, or else the one that loses
// least.
Storage nearest_storage(Storage source, const OutputTarget& target) {
  using enum SampleType;
  const FileFormat& format = target.format;
  // Few programs read half floats from anything but EXR.
  if (source == Storage::f16 && !format.has(kLayers) && !target.same_format()) source = Storage::f32;
  if (source == Storage::u32 && format.has(kLayers)) return source;
  // FITS treats 16-bit samples as linear, which would cause banding in the shadows of a gamma-encoded
  // picture.
  if (source == Storage::u16 && format.has(kLinearWords) && !target.same_format()) return Storage::f32;
  if (format.holds(to_sample_type(source))) return to_storage(to_sample_type(source));
  if (source == Storage::u8 && format.holds(f16)) return Storage::f16;
  return format.holds(f32) ? Storage::f32 : format.holds(u16) ? Storage::u16 : Storage::u8;
}

// Returns the sample type that the colour spaces require, if the input's type would lose range or cause
// banding.
std::optional<SampleType> depth_for_colour(const InputPart& input, const Picture& picture,
                                           const OutputTarget& target) {
  const auto& [format, source_format, options] = target;
  const Storage main = input.stored.channels[input.main.colour[0]].storage;
  const bool is_hdr =
      is_normalised(main) && !input.colour.as_stored && !picture.is_rendered && input.colour.tag.is_hdr();
  if (!options.space) {
    const bool keeps_profile = !input.colour.tag.icc.empty() && format.has(kIcc) && !options.strip;
    const bool needs_floats =
        is_hdr && !keeps_profile && !keeps_hdr_curve(input.colour, picture, format, options);
    return needs_floats && format.has(kFloat) && !format.has(kLayers) ? std::optional(SampleType::f32)
                                                                      : std::nullopt;
  }
  const ColourTag& tag = options.space->tag;
  if (tag.transfer == Transfer::configured || format.has(kLayers)) return {};
  if (tag.transfer == Transfer::linear && format.has(kFloat)) return SampleType::f32;
  const bool needs_words =
      tag.transfer == Transfer::linear || tag.is_hdr() || (!is_normalised(main) && !picture.depth);
  return needs_words && format.has(kU16) ? std::optional(SampleType::u16) : std::nullopt;
}

// Returns the bit depth for the video codecs. 10 bits are preferred because every device decodes them.
int video_bits(const Description& source) { return source.bits > 10 ? 12 : 10; }

void choose_storage(const InputPart& input, const OutputTarget& target, OutputPart& output,
                    Warnings& warnings) {
  const FileFormat& format = target.format;
  std::optional<SampleType> wanted = target.options.depth;
  const Picture& picture = output.layout.picture;
  if (!wanted) wanted = depth_for_colour(input, picture, target);
  if (!wanted && picture.depth && format.holds(*picture.depth)) wanted = picture.depth;
  const Storage main = input.stored.channels[input.main.colour[0]].storage;

  for (std::size_t c = 0; c < output.feeds.size(); ++c) {
    const Feed& feed = output.feeds[c];
    const bool has_own_type = format.has(kLayers) && feed.terms[0].source >= 0;
    const Storage source = has_own_type ? input.stored.channels[feed.terms[0].source].storage : main;
    const bool is_copied = has_own_type && feed.terms[0].row < 0 && !is_normalised(source);
    output.stored.channels[c].storage =
        wanted && !is_copied ? to_storage(*wanted) : nearest_storage(source, target);
  }
  const Storage storage = output.stored.channels[0].storage;
  if (storage == main && !wanted && (target.same_format() || format.has(kAnyBits)))
    output.stored.bits = input.stored.bits;
  if (storage == Storage::u16 && format.has(kVideoBits))
    output.stored.bits = target.options.depth ? 12 : video_bits(input.stored);
  if (wanted) return;
  if (storage == main && target.same_format() &&
      (!output.has_new_channels || picture.units == Picture::Units::same)) {
    output.stored.keeps_sample_type =
        picture.values != Picture::Values::differences || input.stored.wide_integers;
    output.stored.wide_integers = input.stored.wide_integers;
  }
  if (storage == Storage::u8 && !input.colour.is_float && main != Storage::u8) {
    warnings.emplace_back(fmt::format("{} output has only 8 bits a sample", format.label));
  }
}

void choose_compression(const Description& source, const OutputTarget& target, Description& stored) {
  stored.compression = target.options.compression.name;
  stored.chroma = source.chroma;
  if (!target.same_format()) return;
  if (stored.compression.empty()) stored.compression = source.compression;
  stored.is_bottom_up = source.is_bottom_up;
}

void choose_windows(const InputPart& input, const FileFormat& format, OutputPart& output,
                    Warnings& warnings) {
  const Picture& picture = output.layout.picture;
  const Window& display = output.stored.display = picture.display;
  output.stored.data = format.has(kLayers) ? picture.data : display;
  const Placement from_corner{{-1.0 * input.stored.display.x, -1.0 * input.stored.display.y}};
  output.stored.placement = from_corner.then(picture.placement).then({{1.0 * display.x, 1.0 * display.y}});
  if (std::max(output.stored.data.width, output.stored.data.height) > format.longest_side) {
    throw Error(fmt::format("{} holds at most {} pixels a side; choose another format, such as TIFF",
                            format.label, format.longest_side));
  }
  const Range columns = columns_in(output.stored.data, picture.data);
  const Range rows = rows_in(output.stored.data, picture.data);
  if (clipped(columns, {0, output.stored.data.width}) != columns ||
      clipped(rows, {0, output.stored.data.height}) != rows) {
    warnings.emplace_back(fmt::format("{} cannot hold the pixels outside the display window", format.label));
  }
}

AlphaMode choose_alpha_mode(const InputPart& input, const OutputTarget& target, const ColourCoding& colour) {
  const bool premultiplied =
      target.format.has(kEitherAlpha) && target.same_format() && input.main.alpha >= 0
          ? input.stored.alpha_mode != AlphaMode::straight
          : target.format.has(kPremultiplied) || (target.format.has(kPremultipliedFloats) && colour.is_float);
  if (!premultiplied) return AlphaMode::straight;
  return colour.curve(0).is_linear() ? AlphaMode::premultiplied : AlphaMode::premultiplied_encoded;
}

void choose_colour(const InputPart& input, const OutputTarget& target, OutputPart& output,
                   Warnings& warnings) {
  std::vector<int> main;
  for (int c = 0; c < std::ssize(output.feeds); ++c) {
    if (output.feeds[c].is_main && c != output.alpha) main.push_back(c);
  }
  const Storage storage = output.stored.channels[0].storage;
  const Picture& picture = output.layout.picture;
  const bool keeps_counts =
      target.same_format() && input.stored.physical && input.colour.is_float && !picture.is_rendered;
  const ColourCoding colour = output_colour(
      input.colour, picture,
      {.format = target.format,
       .options = target.options,
       .same_format = target.same_format(),
       .same_channels = main.size() == input.main.colour.size(),
       .is_grey = main.size() == 1,
       .is_float = !is_normalised(storage) && !output.stored.wide_integers,
       .is_linear = keeps_counts || (target.format.has(kLinearWords) && storage != Storage::u8)},
      warnings);
  for (int c = 0; c < std::ssize(output.feeds); ++c) {
    Feed& feed = output.feeds[c];
    const std::string& name = output.stored.channels[c].name;
    const int source = feed.terms.empty() ? -1 : feed.terms[0].source;
    if (source < 0 || feed.is_main || input.is_light[source]) feed.curve = curve_by_name(colour, name);
    if (index_in(main, c) >= 0 && component_of(name) > Component::blue)
      feed.curve = colour.curve(index_in(main, c));
  }
  output.stored.colour = colour.tag;
  output.stored.alpha_mode = choose_alpha_mode(input, target, colour);
  output.changes_gamut =
      main.size() == 3 && !colour.as_stored && !resemble(colour.primaries(), picture.primaries);
}

}  // namespace

OutputPart plan_output(const InputPart& input, const PartLayout& layout, const OutputTarget& target,
                       Warnings& warnings) {
  const FileFormat& format = target.format;
  Offer offer = make_offer(input, layout.picture);
  offer.luminance = luminance_weights(layout.picture.primaries);
  OutputPart output{.layout = layout, .has_new_channels = offer.is_new, .dither = target.options.dither};
  if (format.has(kLayers)) {
    keep_every_channel(offer, output);
  } else {
    keep_main_layer(offer, format, background_for(input, layout.picture, target.options), output, warnings);
  }
  choose_storage(input, target, output, warnings);
  choose_compression(input.stored, target, output.stored);
  choose_windows(input, format, output, warnings);
  choose_colour(input, target, output, warnings);

  const bool tags_orientation = format.has(kOrientation) || (format.has(kBlocks) && target.same_format());
  output.turn_upright = input.stored.orientation != 1 && (!tags_orientation || target.options.strip);
  if (input.stored.has_gain_map) {
    warnings.emplace_back("its gain map is left out, so highlights will look dimmer on an HDR screen");
  }
  if (input.stored.has_mip_levels) {
    warnings.emplace_back("the mip levels are dropped; maketx or exrmaketiled can rebuild them");
  }
  return output;
}

}  // namespace pyrblur::io
