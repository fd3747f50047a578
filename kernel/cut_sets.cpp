#include "cut_sets.hpp"

#include <algorithm>
#include <limits>
#include <tuple>

#include "store.hpp"

namespace polystate {
namespace {

constexpr std::uint32_t kNoSize = ~std::uint32_t{0} / 2;

struct Sizes {
  std::uint32_t least = kNoSize, most = 0;

  void cover(std::uint32_t low, std::uint32_t high) {
    least = std::min(least, low);
    most = std::max(most, high);
  }
};

}  // namespace

// Each node is copied once for each number of members left that can reach it and that makes a
// difference to it.
Diagram sets_up_to(const Diagram& sets, std::uint32_t most_members, Budget& budget) {
  Buffer<Sizes> sizes(sets.size(), Sizes{}, budget);
  sizes[1] = {0, 0};
  for (Node node = 2; node < sets.size(); ++node) {
    for (std::uint32_t state = 0; state < 2; ++state) {
      const Sizes& below = sizes[sets.children(node)[state]];
      sizes[node].cover(below.least + state, below.most + state);
    }
  }
  Buffer<Sizes> allowed(sets.size(), Sizes{}, budget);
  auto allow = [&](Node node, std::int64_t low, std::int64_t high) {
    const std::int64_t least = sizes[node].least, most = sizes[node].most;
    if (node < 2 || high < least) return;
    allowed[node].cover(std::clamp(low, least, most), std::min(high, most));
  };
  allow(sets.root(), most_members, most_members);
  for (Node node = sets.size(); node-- > 2;) {
    if (allowed[node].least == kNoSize) continue;
    for (std::int64_t state = 0; state < 2; ++state) {
      allow(sets.children(node)[state], allowed[node].least - state, allowed[node].most - state);
    }
  }

  Store store(sets.arities(), budget);
  Buffer<std::size_t> starts(sets.size(), 0, budget);
  Buffer<Node> copies(budget);
  auto copy = [&](Node node, std::int64_t members_left) {
    if (node == 0 || members_left < sizes[node].least) return Store::kFalse;
    if (node == 1) return Store::kTrue;
    return copies[starts[node] + std::min<std::int64_t>(members_left, sizes[node].most) -
                  allowed[node].least];
  };
  for (Node node = 2; node < sets.size(); ++node) {
    starts[node] = copies.size();
    for (std::int64_t left = allowed[node].least; left <= allowed[node].most; ++left) {
      const Node parts[] = {copy(sets.children(node)[0], left),
                            copy(sets.children(node)[1], left - 1)};
      copies.push_back(store.make_set(sets.level(node), parts));
    }
  }
  return store.freeze(copy(sets.root(), most_members), 2);
}

// The heaviest set under each node is known, so the search follows the best branch straight to a
// set, and keeps the branches that it passed for later.
Buffer<Level> heaviest_sets(const Diagram& sets, const std::vector<double>& weights, double least,
                            std::size_t most, Budget& budget) {
  Buffer<double> best(sets.size(), 0, budget);
  best[0] = -std::numeric_limits<double>::infinity();
  auto best_with = [&](Node node) {
    return weights[sets.level(node)] + best[sets.children(node)[1]];
  };
  for (Node node = 2; node < sets.size(); ++node) {
    best[node] = std::max(best[sets.children(node)[0]], best_with(node));
  }

  // The sets that share the first `shared` members of the one found at `start`, and then go on
  // from `state` of a node. Of equal ones the shortest comes first.
  struct Branch {
    double bound;
    std::size_t start;
    std::uint32_t shared, state;
    Node node;
  };
  auto is_worse = [](const Branch& a, const Branch& b) {
    if (a.bound != b.bound) return a.bound < b.bound;
    return std::tie(a.shared, a.start, a.node) > std::tie(b.shared, b.start, b.node);
  };
  Buffer<Branch> branches(budget);
  Buffer<Level> found(budget);
  Pacer pacer(budget);
  auto complete = [&](std::size_t start, Node node) {
    double weight = 0;
    for (std::size_t i = start + 1; i < found.size(); ++i) weight += weights[found[i]];
    for (; node > 1; pacer.tick(8)) {
      const Node* children = sets.children(node);
      const double bounds[] = {best[children[0]], best_with(node)};
      const std::uint32_t taken = children[0] == 0 || bounds[1] > bounds[0], other = 1 - taken;
      if (children[other] != 0 && weight + bounds[other] >= least) {
        const auto shared = static_cast<std::uint32_t>(found.size() - start - 1);
        branches.push_back({weight + bounds[other], start, shared, other, node});
        std::push_heap(branches.begin(), branches.end(), is_worse);
      }
      if (taken == 1) {
        found.push_back(sets.level(node));
        weight += weights[sets.level(node)];
      }
      node = children[taken];
    }
    found[start] = static_cast<Level>(found.size() - start - 1);
  };

  if (sets.root() == 0 || best[sets.root()] < least || most == 0) return found;
  found.push_back(0);
  complete(0, sets.root());
  for (std::size_t wanted = most - 1; wanted > 0 && !branches.empty(); --wanted) {
    if (branches.size() / 2 > wanted) {
      // Each branch holds a set as heavy as its bound, so the worst will never be needed.
      std::nth_element(branches.begin(), branches.end() - wanted, branches.end(), is_worse);
      branches.erase(branches.begin(), branches.end() - wanted);
      std::make_heap(branches.begin(), branches.end(), is_worse);
      least = std::min_element(branches.begin(), branches.end(), is_worse)->bound;
    }
    std::pop_heap(branches.begin(), branches.end(), is_worse);
    const Branch branch = branches.back();
    branches.pop_back();
    const std::size_t start = found.size();
    found.resize(start + 1 + branch.shared);
    std::copy_n(found.begin() + branch.start + 1, branch.shared, found.begin() + start + 1);
    if (branch.state == 1) found.push_back(sets.level(branch.node));
    complete(start, sets.children(branch.node)[branch.state]);
  }
  return found;
}

}  // namespace polystate
