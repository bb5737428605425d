#pragma once

#include "core/image/picture_io.h"
#include "core/io/format_table.h"
#include "core/io/read/input_part.h"

namespace pyrblur::io {

// Describes how the samples of an output channel are made, as a weighted sum of terms.
struct Feed {
  // A processed channel usually has both indices.
  struct Term {
    int source = -1;  // This is the index of a channel of the input part, or -1 if there is none.
    // This is the channel's index in the rows given to the sink, or -1 if it was not processed.
    int row = -1;
    float weight = 1;
  };
  std::vector<Term> terms;  // A channel with no terms is black. Three terms make grey from colour.
  Curve curve;              // This is the output's transfer curve.
  bool is_main = false;     // The channel is colour or alpha of the main layer.
  float constant = 0;       // This is added to the sum of the terms.
};

// Describes one part of an output: what its file will declare, and how its pixels are made.
struct OutputPart {
  PartLayout layout;
  Description stored;
  std::vector<Feed> feeds;        // There is one feed for each stored channel.
  bool has_new_channels = false;  // The operations have added, removed or renamed channels.
  int alpha = -1;                 // This is the main layer's alpha channel, or -1.
  // This is set if alpha is dropped and its loss deserves a warning.
  std::optional<Feed::Term> dropped_alpha;
  bool dither = false;
  bool changes_gamut = false;
  // This is stored where there is no data. `stored.no_data` says whether the file declares it as such.
  std::optional<double> no_data_value;
  // The pixels must be turned upright, because the file will have no orientation tag.
  bool turn_upright = false;

  bool stores_integers() const { return is_normalised(stored.channels[0].storage) || stored.wide_integers; }
};

struct OutputTarget {
  const FileFormat& format;
  const FileFormat& source_format;
  const WriteOptions& options;

  bool same_format() const { return &format == &source_format; }
};

// Plans a part's channels, sample types, compression, windows and colour. Its metadata, units and no-data
// value are added later. Anything that is lost is reported in `warnings`.
OutputPart plan_output(const InputPart& input, const PartLayout& layout, const OutputTarget& target,
                       Warnings& warnings);

}  // namespace pyrblur::io
