// Finds a graph's peak memory by a dry run. Each node that would be opened gets a token instead, and the
// tokens own each other as the real sources do, so memory is counted as freed at the moment when it really
// would be. cli/batch/memory_test.py holds the result against the peaks that the kernel measures.

#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include "core/graph/buffering.h"
#include "core/graph/schedule.h"
#include "core/graph/views.h"

namespace pyrblur::graph {
namespace {

class DryRun {
 public:
  // Stands for an open node, and counts that node's memory for as long as it lives.
  struct Token {
    explicit Token(std::size_t& total) : live(total) {}
    Token(const Token&) = delete;
    ~Token() { live -= bytes; }

    std::size_t& live;
    std::size_t bytes = 0;
    std::vector<std::shared_ptr<Token>> inputs;
  };

  std::size_t peak() const { return peak_; }

  std::shared_ptr<Token> open(const Node& node, int held_rows) {
    if (node.shared_by() == 0) return open_afresh(node, held_rows);
    Shared& shared = shared_[&node];
    if (!shared.token) shared.token = open_afresh(node, held_rows);
    return ++shared.opened % node.shared_by() == 0 ? std::exchange(shared.token, nullptr) : shared.token;
  }

 private:
  struct Shared {
    std::shared_ptr<Token> token;
    int opened = 0;
  };

  std::shared_ptr<Token> open_afresh(const Node& node, int held_rows) {
    const Cost cost = node.cost(held_rows);
    const auto token = std::make_shared<Token>(live_);
    for (auto link = node.inputs.rbegin(); link != node.inputs.rend(); ++link)
      token->inputs.push_back(open(*link->node, cost.source_rows));
    live_ += token->bytes = cost.bytes;
    // A file keeps its decoder, and the decoder its buffers, after the rows have been read.
    if (dynamic_cast<const ReadNode*>(&node) != nullptr && files_read_.insert(&node).second)
      token->bytes -= std::min(node.cost(0).bytes, cost.bytes);
    peak_ = std::max(peak_, live_);
    if (dynamic_cast<const CacheNode*>(&node) != nullptr) token->inputs.clear();
    return token;
  }

  std::size_t live_ = 0;
  std::size_t peak_ = 0;
  std::map<const Node*, Shared> shared_;
  std::set<const Node*> files_read_;
};

}  // namespace

std::size_t Schedule::peak_bytes() const {
  DryRun run;
  for (const Link& root : roots_) run.open(*root.node, root.node->band_height());
  return run.peak();
}

}  // namespace pyrblur::graph
