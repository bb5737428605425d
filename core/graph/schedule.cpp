#include "core/graph/schedule.h"

#include <algorithm>
#include <map>
#include <set>

#include "core/graph/buffering.h"
#include "core/graph/filter.h"
#include "core/graph/views.h"

namespace pyrblur::graph {
namespace {

// A file is decoded once for each consumer if the rows between the consumers would take more than this.
constexpr std::size_t kMostTeeBytes = std::size_t{128} << 20;

void add_with_inputs(const NodePtr& node, std::set<Node*>& seen, std::vector<NodePtr>& nodes) {
  if (!seen.insert(node.get()).second) return;
  for (const Link& link : node->inputs) add_with_inputs(link.node, seen, nodes);
  nodes.push_back(node);
}

// Lists every node below the roots, each one after all of its inputs.
std::vector<NodePtr> inputs_first(const std::vector<Link>& roots) {
  std::set<Node*> seen;
  std::vector<NodePtr> nodes;
  for (const Link& root : roots) add_with_inputs(root.node, seen, nodes);
  return nodes;
}

void join_filters(const std::vector<Link>& roots) {
  const std::vector<NodePtr> nodes = inputs_first(roots);
  std::map<const Node*, int> consumers;
  for (const Link& root : roots) ++consumers[root.node.get()];
  for (const NodePtr& node : nodes) {
    for (const Link& link : node->inputs) ++consumers[link.node.get()];
  }
  for (const NodePtr& node : nodes) {
    auto* const filter = dynamic_cast<FilterNode*>(node.get());
    if (filter == nullptr) continue;
    const Node* before = filter->inputs[0].node.get();
    while (consumers[before] == 1 && dynamic_cast<const RelabelNode*>(before) != nullptr)
      before = before->inputs[0].node.get();
    if (const auto* other = dynamic_cast<const FilterNode*>(before);
        other != nullptr && consumers[other] == 1)
      filter->absorb(*other);
  }
}

// One time that a node will be opened or started.
struct Use {
  // Uses with the same clock go down the picture together. The clock is the link at which that shared
  // progress starts: a root, or a consumer that changes the height or waits for a whole picture.
  const Link* clock;
  int lead_rows = 0;  // This is how far the use reads ahead of its clock.
  int held_rows = 0;
  bool copies = false;
  bool is_combined = false;  // The rows go to a node that reads another input at the same time.
};

// The uses of one node, grouped by the links through which they come.
using Demand = std::vector<std::pair<Link*, std::vector<Use>>>;

std::vector<Use> uses_of(const Demand& demand) {
  std::vector<Use> uses;
  for (const auto& [link, some] : demand) uses.insert(uses.end(), some.begin(), some.end());
  return uses;
}

void redirect(const Demand& demand, const NodePtr& node) {
  for (const auto& [link, uses] : demand) link->node = node;
}

// Returns the single use by which a tee could serve all of `uses`, if they have the same clock.
std::optional<Use> use_by_tee(const std::vector<Use>& uses, int height) {
  Use joint = uses.front();
  int most_lead = 0;
  for (const Use& use : uses) {
    if (use.clock != joint.clock) return std::nullopt;
    joint.lead_rows = std::min(joint.lead_rows, use.lead_rows);
    joint.held_rows = std::max(joint.held_rows, use.held_rows);
    most_lead = std::max(most_lead, use.lead_rows);
  }
  joint.held_rows =
      std::min(std::min(joint.held_rows, height) + std::min(most_lead - joint.lead_rows, height), height);
  joint.lead_rows = most_lead;
  joint.is_combined = false;
  return joint;
}

Use use_by_cache(CacheNode& cache, std::size_t consumers) {
  cache.expect_consumers(static_cast<int>(consumers));
  return {.clock = cache.inputs.data(), .held_rows = band_rows(cache.shape())};
}

// Puts a tee or a cache after a node if several consumers need it, and returns the uses that the node then
// has.
std::vector<Use> share(const NodePtr& node, Demand demand) {
  std::vector<Use> uses = uses_of(demand);
  if (auto* const cache = dynamic_cast<CacheNode*>(node.get())) return {use_by_cache(*cache, uses.size())};
  if (uses.size() < 2 || node->is_view() || node->delivery() <= Delivery::random_access) return uses;

  const bool is_file = dynamic_cast<ReadNode*>(node.get()) != nullptr;
  if (const std::optional<Use> joint = use_by_tee(uses, node->window.height)) {
    if (is_file && node->cost(joint->held_rows).bytes > kMostTeeBytes) return uses;
    redirect(demand, tee(node, static_cast<int>(uses.size()), joint->held_rows));
    return {*joint};
  }

  // A consumer that copies pixels decodes the file again, because the cache has lost the stored bits.
  std::vector<Use> direct;
  std::erase_if(demand, [&](const auto& entry) {
    const std::vector<Use>& some = entry.second;
    if (!is_file || !std::all_of(some.begin(), some.end(), [](const Use& use) { return use.copies; }))
      return false;
    direct.insert(direct.end(), some.begin(), some.end());
    return true;
  });
  const std::size_t others = uses.size() - direct.size();
  if (others < 2) return uses;
  const auto cache = std::make_shared<CacheNode>(node);
  redirect(demand, cache);
  direct.push_back(use_by_cache(*cache, others));
  return direct;
}

// Returns how `node` uses the input at `link`, in order to serve one of its own uses.
Use use_of_input(const Node& node, const Link& link, const Use& own) {
  const Cost cost = node.cost(own.held_rows);
  const bool keeps_pace = link.access != Link::Access::whole &&
                          (node.is_view() || link.node->window.height == node.window.height);
  if (!keeps_pace) return {.clock = &link, .held_rows = cost.source_rows};
  const bool is_filter = dynamic_cast<const FilterNode*>(&node) != nullptr;
  return {own.clock, std::min(own.lead_rows + cost.lead_rows, kMaxSide), cost.source_rows,
          link.copies || (own.copies && node.is_view()),
          node.inputs.size() > 1 || (own.is_combined && !is_filter)};
}

void share_nodes(std::vector<Link>& roots) {
  const std::vector<NodePtr> nodes = inputs_first(roots);
  std::map<const Node*, Demand> demands;
  for (Link& root : roots)
    demands[root.node.get()].push_back({&root, {{.clock = &root, .held_rows = root.node->band_height()}}});
  for (auto node = nodes.rbegin(); node != nodes.rend(); ++node) {
    const std::vector<Use> uses = share(*node, std::move(demands[node->get()]));
    auto* const filter = dynamic_cast<FilterNode*>(node->get());
    if (filter != nullptr && uses.front().is_combined) filter->use_short_bands();
    for (Link& link : (*node)->inputs) {
      // Each use would drain the input before the next one opens it, which a tee cannot serve.
      if (link.access == Link::Access::whole && uses.size() > 1 &&
          link.node->delivery() != Delivery::in_memory) {
        const auto cache = std::make_shared<CacheNode>(link.node);
        demands[link.node.get()].push_back({cache->inputs.data(), {use_by_cache(*cache, uses.size())}});
        link.node = cache;
        continue;
      }
      std::vector<Use>& of_input = demands[link.node.get()].emplace_back(&link, std::vector<Use>()).second;
      for (const Use& use : uses) of_input.push_back(use_of_input(**node, link, use));
    }
  }
}

// Adds a cache or a pipe wherever a node delivers its rows in another way than its consumer takes them.
void adapt_links(const std::vector<Link>& roots) {
  for (const NodePtr& node : inputs_first(roots)) {
    for (Link& link : node->inputs) {
      const Delivery delivery = link.node->delivery();
      if (link.access == Link::Access::either || delivery == Delivery::in_memory) continue;
      if (link.access == Link::Access::whole || delivery == Delivery::pushed_at_once) {
        link.node = cached(link.node);
      } else if (delivery == Delivery::pushed) {
        link.node = pipe(link.node);
      }
    }
  }
}

}  // namespace

Schedule::Schedule(const std::vector<NodePtr>& roots) {
  for (const NodePtr& root : roots) roots_.push_back({root, Link::Access::either});
  join_filters(roots_);
  share_nodes(roots_);
  adapt_links(roots_);
}

}  // namespace pyrblur::graph
