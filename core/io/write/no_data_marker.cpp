#include "core/io/write/no_data_marker.h"

#include <algorithm>
#include <cmath>

namespace pyrblur::io {

NoDataMarker::NoDataMarker(const InputPart& input, const OutputPart& output, bool copying)
    : value_(output.no_data_value),
      is_declared_(output.stored.no_data.has_value()),
      row_channels_(copying ? 0 : output.layout.picture.channel_count()),
      stand_ins_(row_channels_),
      input_pixel_bytes_(input.stored.pixel_bytes()),
      pixel_bytes_(output.stored.pixel_bytes()) {
  if (!input.has_no_data) return;
  const Description& stored = output.stored;
  if (is_declared_ && is_normalised(stored.channels[0].storage))
    step_ = stored.bits > 0 ? UINT16_MAX / (std::exp2(stored.bits) - 1) : 1;
  if (is_declared_ && !is_normalised(stored.channels[0].storage) && stored.keeps_sample_type)
    step_ = input.stored.integer_step;
  for (int c = 0; c < stored.channel_count(); ++c) {
    const StoredSample sample{stored.offset_of(c), stored.channels[c].storage};
    if (c == stored.mask_channel() && !copying) mask_ = sample;
    if (output.feeds[c].terms.empty() || c == output.alpha || c == stored.mask_channel()) continue;
    const Feed::Term& term = output.feeds[c].terms[0];
    if (!copying && term.row >= 0) {
      channels_.push_back({sample, term.row});
      if (term.weight != 0) stand_ins_[term.row] = -output.feeds[c].constant / term.weight;
    } else if (term.source >= 0) {
      channels_.push_back({sample, -1, NoDataTest(input.stored, term.source)});
    }
  }
}

bool NoDataMarker::needs_input() const {
  return std::any_of(channels_.begin(), channels_.end(),
                     [](const Channel& channel) { return channel.input_test.has_value(); });
}

void NoDataMarker::find(float* floats, const std::byte* input, int count,
                        std::vector<bool>& is_missing) const {
  is_missing.clear();
  for (std::ptrdiff_t x = 0; x < count; ++x) {
    for (const Channel& channel : channels_)
      is_missing.push_back(channel.input_test ? (*channel.input_test)(input + x * input_pixel_bytes_)
                                              : is_no_data(floats[x * row_channels_ + channel.row]));
    for (int c = 0; c < row_channels_; ++c) {
      if (is_no_data(floats[x * row_channels_ + c])) floats[x * row_channels_ + c] = stand_ins_[c];
    }
  }
}

// A valid average that happens to round to the no-data value would read as missing, so it is moved by one
// step.
void NoDataMarker::keep_off_mark(Storage storage, std::byte* sample) const {
  const double mark = value_.value();
  const double value = load_sample(sample, storage);
  if (!(std::abs(value - mark) <= step_ / 2)) return;
  const bool goes_down = mark + step_ > top_of(storage) || value < mark;
  store_sample(goes_down ? mark - step_ : mark + step_, storage, sample);
}

std::size_t NoDataMarker::mark(const std::vector<bool>& is_missing, int count, std::byte* pixels) const {
  std::size_t unmarked = 0;
  auto next = is_missing.begin();
  for (std::byte* pixel = pixels; pixel < pixels + count * pixel_bytes_; pixel += pixel_bytes_) {
    bool has_data = false;
    for (const Channel& channel : channels_) {
      const auto [offset, storage] = channel.stored;
      if (!*next++) {
        has_data = true;
        if (step_ > 0) keep_off_mark(storage, pixel + offset);
      } else if (value_) {
        store_sample(*value_, storage, pixel + offset);
        unmarked += is_declared_ || std::isnan(*value_) ? 0 : 1;
      }
    }
    if (mask_) store_sample(has_data ? top_of(mask_->storage) : 0, mask_->storage, pixel + mask_->offset);
  }
  return unmarked;
}

}  // namespace pyrblur::io
