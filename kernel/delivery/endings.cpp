#include "endings.hpp"

namespace polystate::delivery {
namespace {

constexpr std::size_t kWidest = 1 << 15;

// A branch of the trie of the rows.
struct Branch {
  std::uint32_t row;
  Level shared;  // the number of levels in which it agrees with the branch before it
  Ending ending;
};

// Splits the rows level by level, which sorts them.
Buffer<Branch> leaves(const Rows& rows, Budget& budget) {
  const Level depth = static_cast<Level>(rows.columns());
  Pacer pacer(budget);
  Buffer<Branch> branches(budget);
  branches.reserve(rows.count);
  for (std::uint32_t row = 0; row < rows.count; ++row) branches.push_back({row, depth, 0});
  for (Level level = 0; level < depth; ++level) {
    for (auto first = branches.begin(), last = first; first != branches.end(); first = last) {
      last = std::find_if(first + 1, branches.end(), [&](Branch b) { return b.shared < depth; });
      pacer.tick(last - first);
      if (last - first == 1) continue;
      const Level shared = std::exchange(first->shared, depth);
      for (auto at = first; at != last; ++at) at->ending = rows.at(at->row, level);
      std::sort(first, last, [](Branch a, Branch b) { return a.ending < b.ending; });
      first->shared = shared;
      for (auto at = first + 1; at != last; ++at) {
        if (at->ending != at[-1].ending) at->shared = level;
      }
    }
  }
  for (Branch& branch : branches) branch.ending = 0;
  return branches;
}

// Set q covers p if each branch of p is covered by a branch of q that asks for no more.
BitMatrix covering(const Buffer<Ending>& next, std::size_t size, const EndingLayer& below,
                   Budget& budget) {
  const std::size_t arity = next.size() / size;
  Pacer pacer(budget);
  BitMatrix reached(size, below.size, 0, budget), covered_by(size, size, ~Word{0}, budget);
  for (std::size_t state = 0; state < arity; ++state) {
    bool asked = false;
    for (std::size_t q = 0; q < size; ++q, pacer.tick()) {
      const Ending ending = next[q * arity + state];
      if (ending == kNoEnding) continue;
      asked = true;
      flip_bit(reached.row(q), ending);
      const Word* covered = below.covers.row(ending);
      for (std::size_t i = 0; i < reached.words(); ++i) reached.row(q)[i] |= covered[i];
    }
    if (!asked) continue;
    const BitMatrix reaching = reached.transposed(budget, pacer);
    for (std::size_t p = 0; p < size; ++p) {
      const Ending ending = next[p * arity + state];
      if (ending == kNoEnding) continue;
      for (std::size_t i = 0; i < reaching.words(); ++i) {
        covered_by.row(p)[i] &= reaching.row(ending)[i];
      }
    }
  }
  for (std::size_t p = 0; p < size; ++p) flip_bit(covered_by.row(p), p);
  return covered_by.transposed(budget, pacer);
}

}  // namespace

// With needless branches left out, two sets that cover each other are equal. So covering is a
// strict order, and the sets that nothing covers stand for all.
std::optional<std::vector<EndingLayer>> ending_layers(const Rows& rows, double& steps,
                                                      Budget& budget) {
  Buffer<Branch> branches = leaves(rows, budget);
  std::vector<EndingLayer> layers;
  layers.push_back({1, Buffer<Ending>(budget), BitMatrix(1, 1, 0, budget)});
  std::vector<Ending> next, kept;
  Pacer pacer(budget);
  for (Level level = rows.columns(); level-- > 0;) {
    const EndingLayer& below = layers.back();
    RowSet sets(budget);
    std::size_t parents = 0;
    for (std::size_t at = 0; at < branches.size(); ++parents) {
      Branch parent = branches[at];
      next.assign(rows.arities[level], kNoEnding);
      kept.clear();
      do {
        const Ending ending = branches[at].ending;
        auto covers = [&](Ending q) { return q == ending || has_bit(below.covers.row(q), ending); };
        if (std::none_of(kept.begin(), kept.end(), covers)) {
          kept.push_back(next[rows.at(branches[at].row, level)] = ending);
        }
        pacer.tick(kept.size());
      } while (++at < branches.size() && branches[at].shared >= level);
      pacer.tick(next.size());
      parent.ending = static_cast<Ending>(sets.insert(next).first);
      if (sets.size() > kWidest) return std::nullopt;
      branches[parents] = parent;
    }
    branches.resize(parents);
    const std::size_t size = sets.size();
    if ((steps -= 1.0 * size * size * rows.arities[level] / 64) < 0) return std::nullopt;
    Buffer<Ending> table = std::move(sets).entries();
    BitMatrix covers = covering(table, size, below, budget);
    layers.push_back({size, std::move(table), std::move(covers)});
  }
  std::reverse(layers.begin(), layers.end());
  return layers;
}

}  // namespace polystate::delivery
