#pragma once

#include "core/io/read/input_part.h"
#include "core/io/write/writer.h"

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
};

// A part of an output: what its file will say, and how its pixels are made.
struct OutputPart {
  PartLayout layout;
  Description stored;
  std::vector<Feed> feeds;  // one for each stored channel
  int row_channels = 0;
  int alpha = -1;  // the main layer's
  bool dither = false;
  bool turn_upright = false;  // the file will not say how to turn it
};

struct OutputTarget {
  const Format& format;
  const Format& source_format;
  const WriteOptions& options;

  bool same_format() const { return &format == &source_format; }
};

// Everything but the metadata. What is lost is added to `warnings`.
OutputPart plan_output(const InputPart& input, const PartLayout& layout, const OutputTarget& target,
                       std::vector<std::string>& warnings);

}  // namespace pyrblur::io
