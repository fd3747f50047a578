// The backward pass. The mass that reaches each node goes down the diagram; then each node's
// expectation comes up and takes the place of its mass.
#include <algorithm>
#include <cstring>

#include "evaluation.hpp"
#include "lanes.hpp"

namespace polystate {
namespace {

// Adds amounts to ranges of levels in constant time each, and without subtracting: a range is
// split where its ends first differ, into a part that runs up to that point and one from it.
template <class Block>
class RangeSums {
 public:
  RangeSums(Level levels, const Budget& budget) : levels_(levels), parts_(budget) {
    while ((std::size_t{1} << rows_) < levels) ++rows_;
    parts_.assign((rows_ + 1) * std::size_t{levels}, Block{});
  }

  void add(Level first, Level last, const Block& amount) {
    const std::size_t row = first == last ? 0 : highest_bit(first ^ last) + 1;
    parts_[row * levels_ + first].lanes += amount.lanes;
    if (row > 0) parts_[row * levels_ + last].lanes += amount.lanes;
  }

  Buffer<Block> totals() const {
    Buffer<Block> sums(parts_.begin(), parts_.begin() + levels_, parts_.get_allocator());
    for (std::size_t row = 1; row <= rows_; ++row) {
      const Block* parts = parts_.data() + row * levels_;
      const std::size_t half = std::size_t{1} << (row - 1);
      for (std::size_t middle = half; middle < levels_; middle += 2 * half) {
        Block rising{}, falling{};
        for (std::size_t at = middle - half; at < middle; ++at) {
          sums[at].lanes += rising.lanes += parts[at].lanes;
        }
        for (std::size_t at = std::min(middle + half, levels_); at-- > middle;) {
          sums[at].lanes += falling.lanes += parts[at].lanes;
        }
      }
    }
    return sums;
  }

 private:
  std::size_t levels_;
  std::size_t rows_ = 0;
  Buffer<Block> parts_;
};

template <class Block>
class BackwardPass {
 public:
  BackwardPass(const Diagram& diagram, Budget& budget)
      : diagram_(diagram),
        offsets_(diagram.state_offsets()),
        nodes_(diagram.size(), Block{}, budget),
        landing_(budget),
        skipped_(diagram.depth(), budget),
        pacer_(budget) {}

  // Adds the tested part to `given`, and returns each level's skipped part.
  Buffer<Block> run(const Block* chances, const Block* weights, Block* given) && {
    nodes_[diagram_.root()].lanes += 1;
    for (Level level = 0; level < diagram_.depth(); ++level) {
      with_arity(diagram_.arities()[level],
                 [&](auto arity) { push(level, arity, chances + offsets_[level]); });
    }
    std::copy_n(weights, diagram_.terminals(), nodes_.begin());
    for (Level level = diagram_.depth(); level-- > 0;) {
      with_arity(diagram_.arities()[level], [&](auto arity) {
        const bool is_wide = diagram_.end(level) - diagram_.begin(level) > diagram_.depth() - level;
        if (is_wide) return pull_wide(level, arity, chances + offsets_[level], given);
        pull_narrow(level, arity, chances + offsets_[level], given);
      });
    }
    const Level top = diagram_.level(diagram_.root());
    if (top > 0) skipped_.add(0, top - 1, nodes_[diagram_.root()]);
    return skipped_.totals();
  }

 private:
  template <class Arity, class Visit>
  void for_each_node(Level level, Arity arity, Visit visit) {
    constexpr Node kBetweenTicks = 4096;
    const Node* child = diagram_.edges(level);
    for (Node node = diagram_.begin(level), end = diagram_.end(level); node < end;) {
      const Node count = std::min(end - node, kBetweenTicks);
      for (const Node last = node + count; node < last; ++node, child += arity) visit(node, child);
      pacer_.tick(std::size_t{count} * arity);
    }
  }

  template <class Arity>
  void push(Level level, Arity arity, const Block* __restrict chance) {
    Block* const nodes = nodes_.data();
    for_each_node(level, arity, [=](Node node, const Node* child) {
      const Block mass = nodes[node];
      for (std::uint32_t state = 0; state < arity; ++state) {
        nodes[child[state]].lanes += mass.lanes * chance[state].lanes;
      }
    });
  }

  // Calls note(state, level reached, mass times expectation) for each edge.
  template <class Arity, class Note>
  void pull(Level level, Arity arity, const Block* __restrict chance, Note note) {
    Block* const nodes = nodes_.data();
    for_each_node(level, arity, [&](Node node, const Node* child) {
      const Block mass = nodes[node];
      Block expected{};
      for (std::uint32_t state = 0; state < arity; ++state) {
        const Block below = nodes[child[state]];
        expected.lanes += chance[state].lanes * below.lanes;
        note(state, diagram_.level(child[state]), Block{mass.lanes * below.lanes});
      }
      nodes[node] = expected;
    });
  }

  template <class Arity>
  void pull_narrow(Level level, Arity arity, const Block* chance, Block* given) {
    pull(level, arity, chance, [&](std::uint32_t state, Level reached, const Block& term) {
      given[offsets_[level] + state].lanes += term.lanes;
      if (reached == level + 1) return;
      skipped_.add(level + 1, reached - 1, Block{term.lanes * chance[state].lanes});
    });
  }

  // Sums the edges by the level that they reach, which takes no branch.
  template <class Arity>
  void pull_wide(Level level, Arity arity, const Block* chance, Block* given) {
    landing_.assign(std::size_t{diagram_.depth() - level} * arity, Block{});
    Block* __restrict const landing = landing_.data();
    pull(level, arity, chance, [=](std::uint32_t state, Level reached, const Block& term) {
      landing[std::size_t{reached - level - 1} * arity + state].lanes += term.lanes;
    });
    for (Level gap = 0; gap < diagram_.depth() - level; ++gap) {
      Block passing{};
      for (std::uint32_t state = 0; state < arity; ++state) {
        const Block& sum = landing[std::size_t{gap} * arity + state];
        given[offsets_[level] + state].lanes += sum.lanes;
        passing.lanes += sum.lanes * chance[state].lanes;
      }
      if (gap > 0) skipped_.add(level + 1, level + gap, passing);
    }
  }

  const Diagram& diagram_;
  std::vector<std::size_t> offsets_;
  Buffer<Block> nodes_, landing_;
  RangeSums<Block> skipped_;
  Pacer pacer_;
};

template <class Block>
Buffer<double> parts_in_blocks(const Diagram& diagram, const double* probabilities,
                               const double* weights, std::size_t columns, Budget& budget) {
  constexpr std::size_t kWidth = sizeof(Block) / sizeof(double);
  const std::vector<std::size_t> offsets = diagram.state_offsets();
  const std::size_t states = offsets.back();
  Buffer<double> result(2 * states * columns, 0, budget);
  for (std::size_t first = 0; first < columns; first += kWidth) {
    const std::size_t bytes = std::min(kWidth, columns - first) * sizeof(double);
    auto blocks = [&](const double* table, std::size_t rows) {
      Buffer<Block> packed(rows, Block{}, budget);
      for (std::size_t row = 0; row < rows; ++row) {
        std::memcpy(&packed[row], table + row * columns + first, bytes);
      }
      return packed;
    };
    const Buffer<Block> chances = blocks(probabilities, states);
    const Buffer<Block> worths = blocks(weights, diagram.terminals());
    Buffer<Block> given(states, Block{}, budget), skipped(budget);
    run_in_lanes<Block>([&] {
      skipped =
          BackwardPass<Block>(diagram, budget).run(chances.data(), worths.data(), given.data());
    });
    for (Level level = 0; level < diagram.depth(); ++level) {
      for (std::size_t row = offsets[level]; row < offsets[level + 1]; ++row) {
        std::memcpy(&result[row * columns + first], &given[row], bytes);
        std::memcpy(&result[(states + row) * columns + first], &skipped[level], bytes);
      }
    }
  }
  return result;
}

}  // namespace

Buffer<double> conditional_parts(const Diagram& diagram, const double* probabilities,
                                 const double* weights, std::size_t columns, Budget& budget) {
  const std::size_t room = budget.account()->limit() - budget.account()->used();
  const std::size_t blocks = diagram.size() + 32 * std::size_t{diagram.depth()};
  if (columns > 1 && blocks * sizeof(Four) < room / 2) {
    return parts_in_blocks<Four>(diagram, probabilities, weights, columns, budget);
  }
  return parts_in_blocks<One>(diagram, probabilities, weights, columns, budget);
}

Buffer<double> conditionals(const Diagram& diagram, const double* probabilities,
                            const double* weights, Budget& budget) {
  Buffer<double> parts = conditional_parts(diagram, probabilities, weights, 1, budget);
  const std::size_t states = parts.size() / 2;
  for (std::size_t row = 0; row < states; ++row) parts[row] += parts[states + row];
  parts.resize(states);
  return parts;
}

Buffer<double> above_floor(const double* worths, std::size_t rows, std::size_t columns, bool paired,
                           const Budget& budget) {
  Buffer<double> result((rows + 1) * columns, 0.0, budget);
  for (std::size_t column = 0; column < columns; ++column) {
    const auto own = [&](std::size_t row) { return worths[row * columns + column]; };
    const auto mirrored = [&](std::size_t row) { return worths[row * columns + (column ^ 1)]; };
    // Of 1 - 1e-20 and 1, only the ratio to the other column can tell which is less.
    const auto rank = [&](std::size_t row) {
      return paired && own(row) != 0 ? own(row) / mirrored(row) : own(row);
    };
    std::size_t least = 0;
    for (std::size_t row = 1; row < rows; ++row) {
      if (rank(row) < rank(least)) least = row;
    }
    for (std::size_t row = 0; row < rows; ++row) {
      const bool from_mirror = paired && own(row) > mirrored(least);
      const double excess = from_mirror ? mirrored(least) - mirrored(row) : own(row) - own(least);
      result[row * columns + column] = std::max(excess, 0.0);
    }
    result[rows * columns + column] = own(least);
  }
  return result;
}

}  // namespace polystate
