#include "core/ops/fill/holes.h"

#include <numeric>

#include "core/parallel.h"

namespace pyrblur {

// In the worst case, every second pixel is a run.
std::size_t Holes::bytes(Shape shape) {
  return (shape.width / 2 + 4) * (sizeof(Range) + sizeof(int)) * shape.height;
}

Holes::Holes(ConstView known) : shape_(known.shape), runs_(shape_.height) {
  const auto is_open = [](float share) { return share < 1; };
  for_each_row(shape_, [&](int y) {
    const float* const row = known.row(y);
    const float* const end = row + shape_.width;
    for (const float* first = std::find_if(row, end, is_open); first != end;) {
      const float* const last = std::find_if_not(first, end, is_open);
      runs_[y].push_back({static_cast<int>(first - row), static_cast<int>(last - row)});
      first = std::find_if(last, end, is_open);
    }
    runs_[y].shrink_to_fit();
  });
  for (const std::vector<Range>& row : runs_) count_ += row.size();
}

std::vector<int> Holes::labels() const {
  // Each run links to an earlier one of its hole, and the first to itself.
  std::vector<int> links(count_);
  std::iota(links.begin(), links.end(), 0);
  const auto first_of = [&](int run) {
    while (links[run] != run) run = links[run] = links[links[run]];
    return run;
  };
  int start = 0;  // the index of the upper row's first run
  for (int y = 1; y < shape_.height; ++y) {
    const std::vector<Range>& upper = runs_[y - 1];
    const std::vector<Range>& lower = runs_[y];
    const int lower_start = start + static_cast<int>(upper.size());
    for (int a = 0, b = 0; a < std::ssize(upper) && b < std::ssize(lower);) {
      if (upper[a].first <= lower[b].last && lower[b].first <= upper[a].last) {
        const auto [earlier, later] = std::minmax({first_of(start + a), first_of(lower_start + b)});
        links[later] = earlier;
      }
      ++(upper[a].last < lower[b].last ? a : b);
    }
    start = lower_start;
  }
  int holes = 0;
  for (int run = 0; run < std::ssize(links); ++run)
    links[run] = links[run] == run ? holes++ : links[links[run]];
  return links;
}

}  // namespace pyrblur
