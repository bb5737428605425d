#pragma once

#include "cli/batch/recipe.h"
#include "cli/batch/settings.h"
#include "cli/commands/command.h"

namespace pyrblur::cli {

// A command that turns its options into an operation. It gets files, batches, chains and masks from the chain
// that it is in. To add one, write a file like sharpen.cpp and list it in commands.cpp.
class Step : public Command {
 public:
  struct Traits {
    enum class Place { anywhere, first, last };

    Place place = Place::anywhere;
    bool takes_mask = true;    // if it keeps the picture's size
    bool takes_output = true;  // -o and --in-place
  };

  // What an operation is wanted for.
  struct Request {
    const batch::Files& files;
    // What the steps before make of the input's first picture.
    std::function<Picture()> picture;
  };
  // The operation for each output of one job.
  using Maker = std::function<ops::Operation(const batch::Output&)>;

  virtual Traits traits() const { return {}; }
  // Throws UsageError if its options do not go together, and says what it needs in the recipe.
  virtual void check(batch::Recipe& recipe, const batch::Settings& settings) = 0;
  // Runs for several jobs at once.
  virtual Maker operations(const Request& request) const = 0;
  // For a step that sets Recipe::has_levels.
  virtual int level_count(const Request& /*request*/) const { return 1; }

 protected:
  static Maker always(ops::Operation operation) {
    return [operation = std::move(operation)](const batch::Output&) { return operation; };
  }
};

}  // namespace pyrblur::cli
