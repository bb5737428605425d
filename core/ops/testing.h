#pragma once

#include <string_view>
#include <vector>

#include "core/ops/buffers.h"
#include "core/text.h"

// Helpers for the tests and benchmarks of operations.
namespace pyrblur::testing {

inline ops::SideInput side_input(ConstView image) {
  return {ops::buffer_input(ops::Buffer::of(image)), "side"};
}

// Makes a chain from steps such as "blur --sigma=5 --grow". A value of "@" stands for `image`. If `result` is
// given, it picks one of the last step's results.
inline ops::BufferChain chain_of(const std::vector<std::string_view>& steps, ConstView image = {},
                                 std::optional<int> result = {}) {
  ops::BufferChain chain;
  for (const std::string_view& text : steps) {
    const std::vector<std::string_view> words = split(text, ' ');
    std::vector<ops::BufferChain::Argument> arguments;
    for (auto word = words.begin() + 1; word != words.end(); ++word) {
      const std::vector<std::string_view> halves = split(*word, '=');
      ops::BufferChain::Argument& argument = arguments.emplace_back();
      argument.name = halves.front();
      if (halves.size() > 1) argument.text = halves.back();
      if (argument.text == "@") argument.image = side_input(image);
    }
    chain.add(words.front(), arguments).chosen_result = &text == &steps.back() ? result : std::nullopt;
  }
  return chain;
}

inline Image applied(const ops::BufferChain& chain, ConstView input, int alpha = -1,
                     Backend& backend = cpu_backend()) {
  const Picture result = chain.result_of(ops::Buffer::of(input, alpha));
  Image output(result.shape(result.canvas()));
  chain.run(ops::Buffer::of(input, alpha), ops::Buffer::of(output, result.layers.front().alpha), backend);
  return output;
}

}  // namespace pyrblur::testing
