#pragma once

#include "core/image/picture_io.h"
#include "core/io/format_table.h"
#include "core/io/read/input_part.h"

namespace pyrblur::io {

// Where the samples of an output channel come from.
struct Feed {
  struct Term {
    int source = -1;  // a channel of the input part, if there is one
    int row = -1;     // a channel of the rows given to the sink, if it was processed
    float weight = 1;
  };
  std::vector<Term> terms;  // none is black, and three make grey from colour
  Curve curve;
  bool is_main = false;  // colour or alpha of the main layer
  float constant = 0;    // added to the terms
};

// A part of an output: what its file will say, and how its pixels are made.
struct OutputPart {
  PartLayout layout;
  Description stored;
  std::vector<Feed> feeds;                  // one for each stored channel
  bool has_new_channels = false;            // which are not just those of the input
  int alpha = -1;                           // the main layer's
  std::optional<Feed::Term> dropped_alpha;  // if its loss is worth a warning
  bool dither = false;
  bool changes_gamut = false;
  // This is stored where there is no data. `stored.no_data` says whether the file declares it as such.
  std::optional<double> no_data_value;
  bool turn_upright = false;  // the file will not say how to turn it

  bool stores_integers() const { return is_normalised(stored.channels[0].storage) || stored.wide_integers; }
};

struct OutputTarget {
  const Format& format;
  const Format& source_format;
  const WriteOptions& options;

  bool same_format() const { return &format == &source_format; }
};

// Everything but the metadata. What is lost is added to `warnings`.
OutputPart plan_output(const InputPart& input, const PartLayout& layout, const OutputTarget& target,
                       Warnings& warnings);

}  // namespace pyrblur::io
