#include "core/ops/runner.h"

#include <algorithm>
#include <deque>

#include "core/graph/schedule.h"
#include "core/graph/views.h"
#include "core/ops/invalid_samples.h"

namespace pyrblur::ops {
namespace {

// Some outputs that are written together, part by part, from one graph for each part.
class OutputGroup {
 public:
  // Builds the graph of every part, to learn what the outputs will hold and how much memory that takes. A
  // file may have very many parts, so the graphs are not kept, but built again when they are run.
  OutputGroup(const Job& job, const Steps& steps, std::span<const Destination> destinations,
              bool is_nan_aware)
      : job_(job),
        builder_(job, steps, is_nan_aware),
        destinations_(destinations),
        layouts_(destinations.size()) {
    for (int part = 0; part < std::ssize(job.input.parts()); ++part) plan(part);
  }

  std::size_t bytes() const { return bytes_; }

  void run() {
    // Each output lists the parts that it will take. A format may hold fewer than it is offered.
    std::vector<std::vector<int>> taken(destinations_.size());
    for (std::size_t index = 0; index < destinations_.size(); ++index) {
      for (const PartLayout& layout : layouts_[index]) taken[index].push_back(layout.source_part);
      taken[index].resize(destinations_[index].output.open(std::move(layouts_[index])));
    }
    std::vector<int> written(destinations_.size());
    for (int part = 0; part < std::ssize(job_.input.parts()); ++part) {
      std::vector<std::size_t> takers;
      for (std::size_t index = 0; index < destinations_.size(); ++index) {
        if (std::binary_search(taken[index].begin(), taken[index].end(), part)) takers.push_back(index);
      }
      const PartGraph graph = build(part, takers);
      const graph::Schedule schedule(graph.roots);
      if (graph.passes_invalid) refuse_nonfinite(job_, part);
      for (const Result& result : graph.results) {
        PictureOutput& output = destinations_[result.destination].output;
        const int place = written[result.destination]++;
        if (result.root) {
          schedule.write(*result.root, output.begin_part(place));
        } else {
          output.copy_part(place);
        }
      }
    }
    for (const Destination& destination : destinations_) destination.output.finish();
  }

 private:
  struct Result {
    std::size_t destination;
    PartLayout layout;
    std::optional<std::size_t> root;  // This is empty if the output copies the part from the input by itself.
  };
  struct PartGraph {
    std::vector<Result> results;
    Nodes roots;
    bool passes_invalid = false;  // Some samples reach an output without any node having looked at them.
  };

  PartGraph carry_data_part(int part, const std::vector<std::size_t>& takers) const {
    PartGraph graph;
    for (const std::size_t index : takers) {
      const auto& [output, choice] = destinations_[index];
      const std::optional<Picture> picture = builder_.carry_data_part(part, choice.result);
      if (picture && picture->must_stay_data && !output.names_channels()) {
        job_.host.warn({"its parts that hold only data are left out; EXR output keeps them"});
      } else if (picture) {
        graph.results.push_back({index, {part, *picture, picture->data}});
      }
    }
    return graph;
  }

  PartGraph build(int part, const std::vector<std::size_t>& takers) {
    if (job_.input.parts()[part].channels.empty() || takers.empty()) return carry_data_part(part, takers);
    std::vector<ResultChoice> choices;
    choices.reserve(takers.size());
    for (const std::size_t index : takers) choices.push_back(destinations_[index].choice);
    PartGraph graph;
    for (const StepResult& result : builder_.build(part, choices)) {
      const std::size_t index = takers[graph.results.size()];
      NodePtr node = result.finish();
      if (result.effect->picture.values == Picture::Values::differences ||
          node->picture.values == Picture::Values::differences)
        node = result.finish(destinations_[index].output.integer_curve({part, node->picture, node->window}));
      graph.results.push_back({index, {part, node->picture, node->window}});
      graph.passes_invalid |= node->picture.may_hold_invalid;
      if (dynamic_cast<graph::ReadNode*>(graph::without_labels(node).get()) != nullptr) continue;
      graph.results.back().root = graph.roots.size();
      graph.roots.push_back(node);
    }
    return graph;
  }

  void plan(int part) {
    std::vector<std::size_t> all(destinations_.size());
    for (std::size_t index = 0; index < all.size(); ++index) all[index] = index;
    PartGraph graph = build(part, all);
    const graph::Schedule schedule(graph.roots);
    const Picture& input = job_.input.parts()[part];
    const int copied_rows = band_rows(
        {input.data.width, 1, input.channel_count() + static_cast<int>(input.data_channels.size())});
    std::size_t bytes = std::max(schedule.peak_bytes(), job_.input.working_bytes(part, copied_rows));
    for (Result& result : graph.results) {
      bytes += destinations_[result.destination].output.working_bytes(
          result.layout, result.root ? schedule.band_height(*result.root) : copied_rows);
      layouts_[result.destination].push_back(std::move(result.layout));
    }
    bytes_ = std::max(bytes_, bytes);
  }

  const Job& job_;
  GraphBuilder builder_;
  std::span<const Destination> destinations_;
  std::vector<std::vector<PartLayout>> layouts_;  // Each destination has a list of its parts.
  std::size_t bytes_ = 0;
};

void discard(std::span<const Destination> destinations) {
  for (const Destination& destination : destinations) destination.output.discard();
}

void write_outputs(const Job& job, const Steps& steps, std::span<const Destination> destinations,
                   bool is_nan_aware) try {
  std::deque<OutputGroup> groups;
  groups.emplace_back(job, steps, destinations, is_nan_aware);
  if (destinations.size() > 1 && !job.host.can_reserve(groups.front().bytes())) {
    groups.clear();
    for (std::size_t index = 0; index < destinations.size(); ++index)
      groups.emplace_back(job, steps, destinations.subspan(index, 1), is_nan_aware);
  }
  std::size_t bytes = 0;
  for (const OutputGroup& group : groups) bytes = std::max(bytes, group.bytes());
  job.host.reserve(bytes);
  for (; !groups.empty(); groups.pop_front()) groups.front().run();
} catch (const StartAgain&) {
  discard(destinations);
  write_outputs(job, steps, destinations, is_nan_aware);
}

// For a long, thin picture, even building a graph takes much memory.
void reserve_for_plans(const Job& job) {
  constexpr std::size_t kNegligibleBytes = std::size_t{4} << 20;
  std::size_t bytes = 0;
  for (const Picture& part : job.input.parts())
    bytes = std::max(bytes, kMostTableBytesPerPixel * (part.canvas().width + part.canvas().height));
  if (bytes > kNegligibleBytes) job.host.reserve(bytes);
}

}  // namespace

void run(const Job& job, const Steps& steps, std::span<const Destination> destinations) {
  reserve_for_plans(job);
  try {
    return write_outputs(job, steps, destinations, /*is_nan_aware=*/false);
  } catch (const InvalidSampleFound& found) {
    if (found.is_undeclared && job.refuses_nonfinite) throw;
  }
  discard(destinations);
  try {
    write_outputs(job, steps, destinations, /*is_nan_aware=*/true);
  } catch (const Error& error) {
    if (error.remedy != Remedy::allow_more_memory) throw;
    throw Error(std::string("it holds NaN, infinity or no-data, and to leave them out it ") + error.what(),
                error.remedy);
  }
}

}  // namespace pyrblur::ops
