#include "core/io/write/gap_marker.h"

#include <cmath>

namespace pyrblur::io {

GapMarker::GapMarker(const InputPart& input, const OutputPart& output, bool looks_at_input)
    : looks_at_input_(looks_at_input),
      is_declared_(output.stored.no_data.has_value()),
      value_(output.gap_value.value_or(0)),
      input_pixel_bytes_(input.stored.pixel_bytes()),
      pixel_bytes_(output.stored.pixel_bytes()) {
  if (!output.gap_value) return;
  const Description& stored = output.stored;
  if (is_declared_ && is_normalised(stored.channels[0].storage))
    step_ = stored.bits > 0 ? UINT16_MAX / (std::exp2(stored.bits) - 1) : 1;
  if (is_declared_ && !is_normalised(stored.channels[0].storage) && stored.keeps_sample_type)
    step_ = input.stored.integer_step;
  for (int c = 0; c < stored.channel_count(); ++c) {
    const std::vector<Feed::Term>& terms = output.feeds[c].terms;
    if (terms.empty() || terms[0].source < 0 || c == output.alpha || c == stored.mask_channel()) continue;
    channels_.push_back({{input.stored, terms[0].source}, stored.offset_of(c), stored.channels[c].storage});
  }
}

// A mean that happens to round to the mark would turn into a gap.
void GapMarker::keep_off_mark(const Channel& channel, std::byte* sample) const {
  const double value = load_sample(sample, channel.storage);
  if (!(std::abs(value - value_) <= step_ / 2)) return;
  const bool goes_down = value_ + step_ > top_of(channel.storage) || value < value_;
  store_sample(goes_down ? value_ - step_ : value_ + step_, channel.storage, sample);
}

std::size_t GapMarker::mark(const std::byte* input, int count, std::byte* pixels) const {
  std::size_t unmarked = 0;
  for (const Channel& channel : channels_) {
    for (int x = 0; x < count && (looks_at_input_ || step_ > 0); ++x) {
      std::byte* const sample = pixels + x * pixel_bytes_ + channel.offset;
      if (looks_at_input_ && channel.is_missing(input + x * input_pixel_bytes_)) {
        store_sample(value_, channel.storage, sample);
        unmarked += is_declared_ || std::isnan(value_) ? 0 : 1;
      } else if (step_ > 0) {
        keep_off_mark(channel, sample);
      }
    }
  }
  return unmarked;
}

}  // namespace pyrblur::io
