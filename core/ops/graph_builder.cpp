#include "core/ops/graph_builder.h"

#include <algorithm>

#include "core/graph/views.h"
#include "core/ops/colour_nodes.h"
#include "core/ops/invalid_samples.h"
#include "core/ops/mask/masking.h"

namespace pyrblur::ops {
namespace {

// The next step must see a float picture, as it would in a separate run, even if this step changed nothing.
NodePtr as_floats(const NodePtr& node) {
  if (node->picture.is_float && node->picture.curves.empty()) return node;
  return std::make_shared<graph::RelabelNode>(node, graph::computed(node->picture), node->window);
}

// Operations take a sample of 0 for no light, so measurements reach them without their offset.
NodePtr about_zero(const NodePtr& node) { return with_offset(node, -node->picture.zero); }

}  // namespace

NodePtr StepResult::finish(const std::optional<Curve>& integer_curve) const {
  const auto centred = [&](const NodePtr& node) {
    return integer_curve && node->picture.values == Picture::Values::differences ? with_offset(node, 0.5F)
                                                                                 : node;
  };
  if (!mask) return centred(effect);
  // If the step's input already holds differences, the whole picture is centred. Otherwise only the effect
  // is, so that the pixels outside the mask keep their values.
  if (original->picture.values == Picture::Values::differences)
    return centred(masked(original, effect, mask, partial, {}));
  return masked(original, centred(effect), mask, partial, integer_curve);
}

GraphBuilder::GraphBuilder(const Job& job, const Steps& steps, bool is_nan_aware)
    : job_(job),
      steps_(steps),
      is_nan_aware_(is_nan_aware),
      first_picture_(job.input.picture_parts().front()) {
  const auto fork = std::find_if(steps.begin(), steps.end() - 1,
                                 [](const auto& step) { return step->size_texts().size() > 1; });
  fork_ = fork - steps.begin();
}

Context GraphBuilder::context_for(const NodePtr& input, int part, std::size_t step, int size) {
  Context context{
      .job = job_, .part = part, .size = size, .unfilled = about_zero(input), .is_nan_aware = is_nan_aware_};
  context.level_count = steps_[step]->level_count;
  // Every part gets as many levels as the first picture, because each level is one file.
  if (!context.level_count && part != first_picture_ && steps_[step]->operation->traits().has_levels)
    context.level_count = static_cast<int>(first_results(size).size());
  context.shared_by_parts = &shared_by_parts_[{step, size}];
  context.for_part = [this, step, size](int other) {
    return context_for(run_steps(std::make_shared<graph::ReadNode>(job_.input, other), other, 0, step, size),
                       other, step, size);
  };
  context.mask = steps_[step]->selection.coverage(input->picture, context);
  return context;
}

std::vector<StepResult> GraphBuilder::apply(std::size_t step, const NodePtr& input,
                                            const NodePtr& valid_input, const Context& context) const {
  const Operation& operation = *steps_[step]->operation;
  const bool paints_over = context.mask && operation.traits().masking == Traits::Masking::marks_holes;
  Nodes nodes = operation.build(valid_input, context);
  if (const std::optional<int> chosen = steps_[step]->chosen_result) nodes = {nodes.at(*chosen)};
  std::vector<StepResult> results;
  for (NodePtr& node : nodes) {
    job_.require_allowed_size(node->picture.data);
    if (node == valid_input) {
      node = input;
    } else {
      if (context.mask || node->picture.units == Picture::Units::same)
        node = with_offset(node, input->picture.zero);
      if (is_nan_aware_ && input->picture.has_no_data && !paints_over) node = with_no_data_of(node, input);
    }
    results.push_back({node, input, context.mask,
                       paints_over ? graph::PartialCoverage::takes_effect : graph::PartialCoverage::blends});
  }
  return results;
}

std::vector<StepResult> GraphBuilder::run_step(const NodePtr& input, int part, std::size_t step, int size) {
  const Context context = context_for(input, part, step, size);
  return apply(step, input, made_valid(context.unfilled, job_, is_nan_aware_), context);
}

NodePtr GraphBuilder::run_steps(NodePtr input, int part, std::size_t first, std::size_t last, int size) {
  for (std::size_t step = first; step < last; ++step)
    input = as_floats(run_step(input, part, step, step < fork_ ? 0 : size).at(0).finish());
  return input;
}

std::vector<StepResult> GraphBuilder::build(int part, const std::vector<ResultChoice>& choices) {
  const NodePtr trunk = run_steps(std::make_shared<graph::ReadNode>(job_.input, part), part, 0, fork_, 0);
  const NodePtr valid_trunk = made_valid(about_zero(trunk), job_, is_nan_aware_);
  std::shared_ptr<graph::CoverageNode> mask;
  const std::size_t last = steps_.size() - 1;

  std::map<int, std::vector<StepResult>> by_size;
  std::vector<StepResult> chosen;
  for (const auto [size, result] : choices) {
    std::vector<StepResult>& results = by_size[size];
    if (results.empty()) {
      Context context = context_for(trunk, part, fork_, size);
      // All the sizes share one copy of the step's mask.
      if (!mask) mask = context.mask;
      context.mask = mask;
      results = apply(fork_, trunk, valid_trunk, context);
      if (fork_ < last)
        results = run_step(run_steps(as_floats(results.at(0).finish()), part, fork_ + 1, last, size), part,
                           last, size);
    }
    chosen.push_back(results.at(result));
  }
  return chosen;
}

const std::vector<Picture>& GraphBuilder::first_results(int size) {
  std::vector<Picture>& pictures = first_results_[size];
  if (!pictures.empty()) return pictures;
  const std::size_t last = steps_.size() - 1;
  const NodePtr input =
      run_steps(std::make_shared<graph::ReadNode>(job_.input, first_picture_), first_picture_, 0, last, size);
  for (const StepResult& result : run_step(input, first_picture_, last, size))
    pictures.push_back(result.finish()->picture);
  return pictures;
}

std::optional<Picture> GraphBuilder::carry_data_part(int part, int result) const {
  std::optional<Picture> picture = graph::ReadNode(job_.input, part).picture;
  for (const std::shared_ptr<Step>& step : steps_) {
    // Outside its mask a step changes nothing, so it drops no part either.
    if (picture && !step->selection.is_given())
      picture = step->operation->carry_data_part(
          *picture, step->chosen_result.value_or(step == steps_.back() ? result : 0));
  }
  return picture;
}

}  // namespace pyrblur::ops
