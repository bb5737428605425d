#pragma once

#include <climits>
#include <functional>
#include <optional>
#include <string>

#include "core/graph/node.h"
#include "core/image/adaptors.h"

// Nodes that confine an effect to a part of a picture.
namespace pyrblur::graph {

// Says how much of each pixel is selected, from 0 to 1.
struct Coverage {
  RowFunction read;
  Areas areas;  // The coverage is 0 outside these.
};

// Has a coverage as its only channel, over the whole canvas of a picture. It loads the coverage once, when it
// is first needed, and keeps it as long as the graph lives.
class CoverageNode final : public Node {
 public:
  CoverageNode(const Picture& covered, std::string label, std::size_t bytes, std::function<Coverage()> load);

  const std::string name;  // Messages call the selection by this, such as "the mask sky.png".

  const Coverage& coverage();

  Delivery delivery() const override { return Delivery::random_access; }
  Cost cost(int /*held_rows*/) const override { return {bytes_}; }
  std::shared_ptr<RowSource> open() override;
  int shared_by() const override { return INT_MAX; }

 private:
  std::size_t bytes_;
  std::function<Coverage()> load_;
  std::optional<Coverage> coverage_;
};

// Says whether a partly selected pixel is blended, or takes the effect in full.
enum class PartialCoverage { blends, takes_effect };

// Returns original + coverage * (effect - original), with the description of `original`. The two pictures
// must have the same channels, with the same meaning. Where the coverage is 0, or the effect's window ends,
// the original is copied exactly, and a filter may skip the pixels outside the coverage's areas. A sample
// that is not finite cannot be blended, so there the effect is taken as it is.
NodePtr mix(const NodePtr& original, const NodePtr& effect, const std::shared_ptr<CoverageNode>& coverage,
            PartialCoverage partial);

}  // namespace pyrblur::graph
