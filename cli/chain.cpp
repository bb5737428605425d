#include "cli/chain.h"

#include <fmt/format.h>

#include "cli/args/parse.h"
#include "cli/batch/batch.h"
#include "core/ops/buffers.h"

namespace pyrblur::cli {
namespace {

using Words = std::vector<std::string>;

std::unique_ptr<Command> step_named(const std::string& name) {
  std::unique_ptr<Command> command = find_command(lower_case(name));
  if (dynamic_cast<Step*>(command.get()) != nullptr) return command;
  const std::string meant = command ? "" : closest(name, command_names());
  throw UsageError(fmt::format("--then: '{}' is not a command that works on pictures{}", name,
                               meant.empty() ? "" : "; did you mean " + meant + "?"));
}

}  // namespace

Chain::Chain(std::unique_ptr<Command> first, const Words& words) {
  Words rest = words;
  for (std::unique_ptr<Command> command = std::move(first); command;) {
    const DeclaredCommand& declared = commands_.emplace_back(std::move(command), shared_);
    Words own = rest;
    if (const auto then = take_from(declared.options, "--then", own, rest)) command = step_named(*then);
    parse_step(declared, own);
  }
  if (!shared_->resize.empty())
    parse_step(commands_.emplace_back(find_command("resize"), shared_), {"--to", shared_->resize});
}

void Chain::parse_step(const DeclaredCommand& command, const Words& words) {
  for (const std::size_t given : parse(command.options, words)) {
    const Option& option = command.options.all()[given];
    if (given < command.own_options || option.is_repeatable || option.value_name.empty()) continue;
    if (!shared_given_.insert(option.long_name).second)
      throw UsageError(option.long_name + " is given more than once");
  }
}

void Chain::check_step(std::size_t index) {
  using Place = Step::Traits::Place;
  DeclaredCommand& command = commands_[index];
  const Step::Traits traits = command.step->traits();
  const std::string& name = command.about.name;
  if (traits.place == Place::first && index > 0)
    throw UsageError(name + " reads several files, so it can only come first in a chain");
  if (traits.place == Place::last && index + 1 < commands_.size())
    throw UsageError(name + " writes several pictures, so it can only come last in a chain");
  if (!traits.takes_output && (!shared_->settings.output.empty() || shared_->settings.in_place))
    throw UsageError(name + " has options of its own for its outputs, and takes neither -o nor --in-place");
  if (!traits.takes_mask && command.mask.is_given())
    throw UsageError("--grow changes the size, so it takes no --mask or --region");

  const bool had_several_sizes = recipe_.sizes.size() > 1;
  const bool reads_stored_values = recipe_.reads_stored_values;
  command.mask.check(recipe_);
  command.step->check(recipe_, shared_->settings);
  if (index > 0) recipe_.reads_stored_values = reads_stored_values;
  if (!had_several_sizes) first_own_ = index;
}

void Chain::check() {
  if (commands_.front().step == nullptr) return;
  for (std::size_t index = 0; index < commands_.size(); ++index) {
    try {
      check_step(index);
    } catch (const UsageError& error) {
      const std::string& name = commands_[index].about.name;
      if (commands_.size() == 1 || std::string_view(error.what()).starts_with(name)) throw;
      throw UsageError(name + ": " + error.what(), error.remedy);
    }
  }
  shared_->settings.settle_colour(recipe_.colour_config);
  recipe_.operations = [this](Input& input, const batch::Files& files) { return operations(input, files); };
}

batch::Operations Chain::operations(Input& input, const batch::Files& files) const {
  batch::Operations result;
  std::vector<Step::Maker> makers;
  const auto joined = [](std::span<const Step::Maker> steps, const batch::Output& output) {
    ops::Operation operation = steps.front()(output);
    for (const Step::Maker& next : steps.subspan(1)) operation = ops::chain(operation, next(output));
    return operation;
  };
  const Step::Request request{
      files, [&] { return ops::result_of(makers.empty() ? ops::Operation() : joined(makers, {}), input); }};
  for (const DeclaredCommand& command : commands_) {
    result.level_count = command.step->level_count(request);
    Step::Maker maker = command.step->operations(request);
    if (command.mask.is_given()) {
      maker = [maker, selection = command.mask.selection(files)](const batch::Output& output) {
        return ops::masked(maker(output), selection);
      };
    }
    makers.push_back(std::move(maker));
  }
  if (first_own_ > 0) result.shared = joined(std::span(makers).first(first_own_), {});
  result.own = [=, first = first_own_](const batch::Output& output) {
    return joined(std::span(makers).subspan(first), output);
  };
  return result;
}

ExitCode Chain::run() {
  if (auto* const tool = dynamic_cast<Tool*>(commands_.front().command.get())) return tool->run();
  return batch::run(shared_->settings, recipe_);
}

}  // namespace pyrblur::cli
