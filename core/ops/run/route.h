#pragma once

#include "core/ops/run/origin.h"

namespace pyrblur::ops {

// An operation on its way to one output, for every part of a job's input.
//
// Stages that stream are joined by pipes into segments. Between two segments the whole picture is held in
// memory.
class Route {
 public:
  // `describe` gives the picture of a part that the operation receives. If `is_careful`, there may be gaps.
  using Describe = std::function<std::optional<Picture>(int part)>;
  Route(Job& job, const Output& output, Operation operation, Describe describe, bool is_careful);

  // Nothing if the part is left out.
  std::optional<PartLayout> layout(int part);
  // None for a part that is copied. Valid until another part is asked about.
  const Stages& stages(int part);

  // The most memory that a part takes on its way, from the job's input or else from an image that is held
  // already, and the rows in a band of its output.
  Cost cost(int part, bool is_held);

  // These run the stages. A stage that spans pages takes all of them from the job's input.
  void write(int part, Origin origin, RowSink& sink);
  Origin result(int part, const Origin& origin);

 private:
  struct Prepared {
    int part = -1;
    std::optional<Picture> input;
    Stages stages;

    const Picture& input_of(std::size_t stage) const {
      return stage == 0 ? input.value() : stages[stage - 1].output;
    }
  };

  std::shared_ptr<const Prepared> prepare(int part);
  void add_stage(Prepared& work, Stage stage) const;
  bool lets_gaps_through(const Prepared& work, std::size_t stages) const;
  bool meets_gaps(const Prepared& work, std::size_t stage) const {
    return is_careful_ && lets_gaps_through(work, stage);
  }
  Cost cost_of(const Prepared& work, std::size_t stage) const;
  bool needs_whole_input(const Prepared& work, std::size_t stage) const;
  std::size_t segment_end(const Prepared& work, std::size_t first, std::size_t limit) const;
  bool decodes_twice(const Prepared& work) const;
  std::size_t reading_bytes(const Prepared& work, bool is_held) const;

  void write_stages(const Prepared& work, std::size_t limit, Origin origin, RowSink& sink);
  Origin run_to_image(const Prepared& work, std::size_t last,
                      const std::function<void(RowSink&)>& write) const;
  void run_segment(const Prepared& work, std::size_t first, std::size_t last, Origin origin, RowSink& sink);
  std::shared_ptr<const Image> run_stack(const Prepared& work, std::size_t index);
  Origin page_of_stack(const Prepared& work, std::size_t index);

  Job& job_;
  const Output& output_;
  Operation operation_;
  Describe describe_;
  bool is_careful_;
  std::shared_ptr<const Prepared> latest_;  // only one, since a file may have very many parts
  std::map<std::size_t, std::shared_ptr<const Image>> stacks_;  // the results of the stages that span pages
};

// Whether a stage looks at its input again when it writes.
inline bool reads_twice(const Stage& stage) { return stage.after || stage.mask; }

}  // namespace pyrblur::ops
