#include "core/io/write/packer.h"

#include <cmath>

#include "core/io/codecs/samples.h"
#include "core/io/read/channels.h"

namespace pyrblur::io {
namespace {

// Returns whether the main layer is converted through premultiplied linear light. That is not needed if its
// colour and alpha are not processed together and the output stores them as the input does. Each channel is
// then handled separately, which preserves the colour of transparent pixels.
bool goes_premultiplied(const InputPart& input, const OutputPart& output, bool copying) {
  if (!copying && (output.has_new_channels || covers(input.chosen, input.main))) return true;
  if (input.main.alpha < 0) return false;
  const AlphaMode mode = input.stored.alpha_mode;
  const bool same_curve = output.feeds[0].curve == input.curve_of(input.main.colour[0]);
  if (output.alpha >= 0 && mode == output.stored.alpha_mode && (same_curve || mode == AlphaMode::straight)) {
    return false;
  }
  if (copying || !input.needs_weighting()) return true;
  throw Error(
      "the output stores alpha in another way than the input, and only one of colour and alpha is chosen",
      Remedy::choose_colour_and_alpha);
}

bool is_plain(const Feed& feed) {
  return feed.terms.size() == 1 && feed.terms[0].weight == 1 && feed.constant == 0;
}

template <class T>
T* scratch(std::vector<T>& memory, std::size_t count) {
  if (memory.size() < count) memory.resize(count);
  return memory.data();
}

}  // namespace

Packer::Packer(const InputPart& input, const OutputPart& output, bool copying)
    : input_pixel_bytes_(input.stored.pixel_bytes()),
      pixel_bytes_(output.stored.pixel_bytes()),
      row_channels_(copying ? 0 : static_cast<int>(output.layout.picture.channels.size())),
      no_data_(input, output, copying) {
  const bool premultiplied = goes_premultiplied(input, output, copying);
  const bool weights = premultiplied && copying && input.needs_weighting();
  const bool unweights =
      premultiplied && output.alpha >= 0 && output.stored.alpha_mode != AlphaMode::premultiplied;
  const auto carry = [&](int source) {
    const auto found = std::find(carried_channels_.begin(), carried_channels_.end(), source);
    const auto place = static_cast<int>(found - carried_channels_.begin());
    if (found == carried_channels_.end()) carried_channels_.push_back(source);
    return place;
  };

  const auto term_of = [&](const Feed::Term& term) {
    return !copying && term.row >= 0 ? Term{false, term.row, term.weight}
                                     : Term{true, carry(term.source), term.weight};
  };

  struct Members {
    Encoding encoding;
    std::vector<std::vector<Term>> terms;
    std::vector<float> constants;
    std::vector<std::size_t> offsets;
  };
  std::map<Storage, Members> by_storage;
  for (int c = 0; c < output.stored.channel_count(); ++c) {
    const Feed& feed = output.feeds[c];
    const Storage storage = output.stored.channels[c].storage;
    const int source = is_plain(feed) && (copying || feed.terms[0].row < 0) ? feed.terms[0].source : -1;
    if (source >= 0 && input.stored.channels[source].storage == storage &&
        input.curve_of(source) == feed.curve && !(feed.is_main && (weights || unweights))) {
      exact_.push_back({input.stored.offset_of(source), output.stored.offset_of(c), storage_bytes(storage)});
      continue;
    }
    Members& members = by_storage[storage];
    if (c == output.alpha && unweights) {
      members.encoding.alpha = members.encoding.channels;
      members.encoding.alpha_mode = output.stored.alpha_mode;
    }
    ++members.encoding.channels;
    members.encoding.curves.push_back(feed.curve);
    members.offsets.push_back(output.stored.offset_of(c));
    std::vector<Term>& terms = members.terms.emplace_back();
    std::transform(feed.terms.begin(), feed.terms.end(), std::back_inserter(terms), term_of);
    members.constants.push_back(feed.constant);
  }

  if (output.dropped_alpha) dropped_alpha_ = term_of(*output.dropped_alpha);
  if (weights) carry(input.main.alpha);
  if (!carried_channels_.empty()) {
    carried_.emplace(input, carried_channels_,
                     weights ? Unpacker::Into::linear_premultiplied : Unpacker::Into::linear);
  }
  for (auto& [storage, members] : by_storage) {
    members.encoding.type = to_sample_type(storage);
    members.encoding.dither = output.dither;
    bool whole = by_storage.size() == 1 && members.encoding.channels == row_channels_;
    for (int m = 0; whole && m < row_channels_; ++m) {
      const std::vector<Term>& terms = members.terms[m];
      whole = terms.size() == 1 && !terms[0].is_carried && terms[0].channel == m && terms[0].weight == 1 &&
              members.constants[m] == 0;
    }
    groups_.push_back(
        {storage, members.terms, members.constants, members.offsets, PixelEncoder(members.encoding), whole});
  }
}

const Encoding* Packer::encoding() const {
  if (groups_.size() != 1 || needs_input() || dropped_alpha_ || !no_data_.is_idle()) return nullptr;
  const Group& group = groups_[0];
  return group.takes_floats_whole && group.storage != Storage::u32 ? &group.encoder.encoding() : nullptr;
}

void Packer::mix(const Group& group, const float* floats, const float* carried, int count,
                 float* mixed) const {
  const std::size_t members = group.terms.size();
  for (std::size_t m = 0; m < members; ++m) {
    for (int x = 0; x < count; ++x) mixed[x * members + m] = group.constants[m];
    for (const Term& term : group.terms[m]) {
      const float* from = (term.is_carried ? carried : floats) + term.channel;
      const std::size_t stride = term.is_carried ? carried_channels_.size() : row_channels_;
      for (int x = 0; x < count; ++x) mixed[x * members + m] += term.weight * from[x * stride];
    }
  }
}

Clipped Packer::encode(const Group& group, float* floats, int y, Range columns, std::byte* pixels) const {
  const std::size_t size = storage_bytes(group.storage);
  const std::size_t members = group.offsets.size();
  const int count = columns.size();
  if (size * members == pixel_bytes_ && group.storage != Storage::u32) {
    return group.encoder.encode(floats, y, columns, pixels);
  }
  thread_local std::vector<std::byte> memory;
  std::byte* const encoded = scratch(memory, size * members * count);
  Clipped clipped;
  if (group.storage == Storage::u32) {
    std::transform(
        floats, floats + members * count, reinterpret_cast<std::uint32_t*>(encoded), [](double value) {
          return static_cast<std::uint32_t>(std::fmin(std::fmax(std::round(value), 0), UINT32_MAX));
        });
  } else {
    clipped = group.encoder.encode(floats, y, columns, encoded);
  }
  for (std::size_t m = 0; m < members; ++m) {
    copy_samples(encoded + m * size, size * members, pixels + group.offsets[m], pixel_bytes_, size, count);
  }
  return clipped;
}

bool Packer::is_transparent(const float* floats, const float* carried, int count) const {
  constexpr float kOpaque = 1 - 0.5F / 255;
  if (!dropped_alpha_) return false;
  const float* alpha = (dropped_alpha_->is_carried ? carried : floats) + dropped_alpha_->channel;
  const std::size_t stride = dropped_alpha_->is_carried ? carried_channels_.size() : row_channels_;
  for (int x = 0; x < count; ++x) {
    if (alpha[x * stride] < kOpaque) return true;
  }
  return false;
}

Losses Packer::pack(float* floats, const std::byte* input, int y, Range columns, std::byte* pixels) const {
  thread_local std::vector<float> carried_memory;
  thread_local std::vector<float> mixed_memory;
  thread_local std::vector<bool> is_missing;
  const int count = columns.size();
  if (!no_data_.is_idle()) no_data_.find(floats, input, count, is_missing);
  for (const Exact& exact : exact_) {
    copy_samples(input + exact.from, input_pixel_bytes_, pixels + exact.to, pixel_bytes_, exact.size, count);
  }
  float* const carried = scratch(carried_memory, carried_channels_.size() * count);
  if (carried_) carried_->unpack(input, count, carried);

  Losses total{.transparency = is_transparent(floats, carried, count)};
  for (const Group& group : groups_) {
    float* const own = group.takes_floats_whole ? floats : scratch(mixed_memory, group.terms.size() * count);
    if (!group.takes_floats_whole) mix(group, floats, carried, count, own);
    total += {encode(group, own, y, columns, pixels)};
  }
  if (!no_data_.is_idle()) total.unmarked_no_data = no_data_.mark(is_missing, count, pixels);
  return total;
}

}  // namespace pyrblur::io
