#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/graph/mix.h"
#include "core/ops/job.h"
#include "core/ops/parameters.h"

// An operation is declared once, in a file core/ops/FAMILY/NAME_operation.cpp that defines make_NAME(). It
// states its name and its parameters, and builds the nodes that compute its result. Chains, masks, several
// sizes, parts, invalid samples and the memory limit are handled around it. resize/pixelate_operation.cpp is
// a short example.
namespace pyrblur::ops {

using graph::NodePtr;
using Nodes = std::vector<NodePtr>;

// What the help says about a command.
struct About {
  std::string name;
  int rank = 0;                       // The help lists the commands by rising rank.
  std::string summary;                // This is one line, with no full stop.
  std::string usage;                  // This follows "pyrblur NAME".
  std::vector<std::string> examples;  // These are whole command lines.
};

// What an operation asks of the chain that it is in, and of the files around that chain.
struct Traits {
  enum class Place { anywhere, first, last };
  enum class Masking {
    none,         // The operation takes no mask, as when it changes the picture's size.
    mixes,        // The result is mixed with the input by the mask.
    marks_holes,  // The mask says which pixels to replace. The operation reads it, and paints over no-data
                  // too.
  };

  Place place = Place::anywhere;
  // The mask's options are declared unless this is `none` while the parameters have their defaults.
  Masking masking = Masking::mixes;
  bool has_levels = false;     // The results are numbered levels, and their count depends on the picture.
  bool merges_inputs = false;  // All the inputs make one job.
  // The reader need not undo the file's curve if this step is first and has no mask. That is only a saving:
  // build() must still call as_stored_values().
  bool wants_stored_values = false;
  bool wants_whole_range = false;  // The input's highlights are needed, although the output cannot hold them.
  bool wants_survey = false;       // The operation must see a sample of the inputs before any is written.
  // The results will be combined again, so EXR output defaults to ZIP, not to the input's compression.
  bool needs_lossless = false;
  bool needs_signed_floats = false;  // The results are useless unless negative values are kept.
  std::string default_format;        // This replaces the input's format, if the user names none.
  std::string cpu_only_cause;        // This names the option, if any, that keeps the work off the GPU.
};

// A transform from scene light to the values that a display takes, from a colour configuration.
struct DisplayView {
  RgbFunction to_display;
  Primaries light_primaries;
};

// Services that only a front end with files can offer.
struct Environment {
  std::function<DisplayView(const std::string& display, const std::string& view)> open_view;
};

// Says which picture an operation is building nodes for.
struct Context {
  const Job& job;
  int part = 0;
  int size = 0;  // The graph is for the size with this index, if some step of the chain has several.
  // The input that build() receives never delivers an invalid sample: it throws, or in a NaN-aware graph it
  // fills the sample in. This node is the same picture without that guard, to be read through Average, which
  // leaves such samples out.
  NodePtr unfilled;
  bool is_nan_aware = false;                  // See invalid_samples.h.
  std::shared_ptr<graph::CoverageNode> mask;  // This is null if the step has no mask.
  std::optional<int> level_count;             // If this is set, an operation with levels must make so many.

  // This function returns the same step's context in another part, for an operation that works across parts.
  std::function<Context(int part)> for_part;
  // An operation may keep state here that all the parts share. The state lasts until every part is written.
  std::shared_ptr<void>* shared_by_parts = nullptr;

  const SideInput& image(const ImageArgument& argument) const {
    return job.images.at(argument.index.value());
  }
};

// An instance holds the values of the parameters. Once it is checked, it serves many jobs at the same time.
class Operation {
 public:
  virtual ~Operation() = default;

  virtual About about() const = 0;
  // Binds the parameters to members. This also runs for --help, so it must do nothing else.
  virtual void declare(Parameters& parameters) = 0;
  // The traits may depend on the values of the parameters.
  virtual Traits traits() const { return {}; }
  // Throws UsageError if the parameters do not go together.
  virtual void check(const Environment& /*environment*/) {}

  // Returns the nodes of the results, of which most operations have one. Returning `input` itself means that
  // the picture stays as it is. No pixel may be read here. Throws Error if the picture does not suit.
  virtual Nodes build(const NodePtr& input, const Context& context) const = 0;

  // Describes what one of the results makes of a part that holds only data, such as depth. The output moves
  // those samples by itself. Returns nothing if the part is left out.
  virtual std::optional<Picture> carry_data_part(const Picture& part, int /*result*/) const { return part; }

  // If Traits::wants_survey is set, some of the inputs are first run with their results dropped. This
  // function is called after those runs, and before the real jobs.
  virtual Warnings end_survey() { return {}; }
};

// Lists every operation, in the order of their ranks.
std::vector<std::string> operation_names();
// Returns null if no operation has that name.
std::unique_ptr<Operation> make_operation(std::string_view name);

}  // namespace pyrblur::ops
