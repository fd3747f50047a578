#include "evaluation.hpp"

#include <algorithm>
#include <cstring>

#include "lanes.hpp"

namespace polystate {
namespace {

// Pushes the root's mass down to the outcomes. Outcomes gather their many small terms in short
// runs, so that a large total does not swallow them.
template <class Mass, class AddProduct, class Add>
Buffer<Mass> push_down(const Diagram& diagram, const Mass* probabilities, const Mass& one,
                       Buffer<Mass>& mass, AddProduct add_product, Add add, Budget& budget) {
  const Node terminals = diagram.terminals();
  const std::size_t run = std::max<std::size_t>(2048, terminals);
  Buffer<Mass> totals(terminals, Mass{}, budget);
  mass.assign(diagram.size(), Mass{});
  mass[diagram.root()] = one;
  Pacer pacer(budget);
  std::size_t gathered = 0;
  auto bank = [&] {
    for (Node outcome = 0; outcome < terminals; ++outcome) {
      add(totals[outcome], mass[outcome]);
      mass[outcome] = Mass{};
    }
    pacer.tick(gathered);
    gathered = 0;
  };
  for (Level level = 0; level < diagram.depth(); ++level) {
    with_arity(diagram.arities()[level], [&](auto arity) {
      Mass* const masses = mass.data();
      const Mass* __restrict const chance = probabilities;
      const Node* child = diagram.edges(level);
      for (Node node = diagram.begin(level), end = diagram.end(level); node < end;) {
        const Node count = std::min<std::size_t>(end - node, (run - gathered + arity - 1) / arity);
        for (const Node last = node + count; node < last; ++node, child += arity) {
          const Mass here = masses[node];
          for (std::uint32_t state = 0; state < arity; ++state) {
            add_product(masses[child[state]], here, chance[state]);
          }
        }
        if ((gathered += std::size_t{count} * arity) >= run) bank();
      }
    });
    probabilities += diagram.arities()[level];
  }
  bank();
  return totals;
}

template <class Block>
void evaluate_in_blocks(const Diagram& diagram, const double* probabilities, std::size_t scenarios,
                        double* result, Budget& budget) {
  constexpr std::size_t kWidth = sizeof(Block) / sizeof(double);
  auto add_product = [](Block& sum, const Block& a, const Block& b) {
    sum.lanes += a.lanes * b.lanes;
  };
  auto add = [](Block& sum, const Block& a) { sum.lanes += a.lanes; };
  const Block one{Block{}.lanes + 1};
  const std::size_t states = diagram.state_offsets().back();
  std::vector<Buffer<Block>> masses(budget.threads(), Buffer<Block>(budget));
  budget.for_each_task((scenarios + kWidth - 1) / kWidth, [&](std::size_t task, unsigned worker) {
    const std::size_t first = task * kWidth;
    const std::size_t bytes = std::min(kWidth, scenarios - first) * sizeof(double);
    Buffer<Block> block(states, Block{}, budget), totals(budget);
    for (std::size_t state = 0; state < states; ++state) {
      std::memcpy(&block[state], probabilities + state * scenarios + first, bytes);
    }
    run_in_lanes<Block>([&] {
      totals = push_down(diagram, block.data(), one, masses[worker], add_product, add, budget);
    });
    for (std::size_t outcome = 0; outcome < totals.size(); ++outcome) {
      std::memcpy(result + outcome * scenarios + first, &totals[outcome], bytes);
    }
  });
}

}  // namespace

Buffer<double> evaluate(const Diagram& diagram, const double* probabilities, std::size_t scenarios,
                        Budget& budget) {
  Buffer<double> result(diagram.terminals() * scenarios, 0, budget);
  const std::size_t needed = std::size_t{diagram.size()} * sizeof(Eight) * budget.threads();
  if (scenarios > 2 && needed < (budget.account()->limit() - budget.account()->used()) / 2) {
    evaluate_in_blocks<Eight>(diagram, probabilities, scenarios, result.data(), budget);
  } else {
    evaluate_in_blocks<One>(diagram, probabilities, scenarios, result.data(), budget);
  }
  return result;
}

Buffer<std::uint64_t> evaluate_residues(const Diagram& diagram, const std::uint64_t* probabilities,
                                        const std::vector<std::uint64_t>& moduli, Budget& budget) {
  using Residue = std::uint64_t;
  const std::size_t columns = moduli.size(), states = diagram.state_offsets().back();
  Buffer<Residue> result(diagram.terminals() * columns, 0, budget);
  std::vector<Buffer<Residue>> masses(budget.threads(), Buffer<Residue>(budget));
  budget.for_each_task(columns, [&](std::size_t column, unsigned worker) {
    const Residue modulus = moduli[column];
    auto add_product = [modulus](Residue& sum, Residue a, Residue b) {
      sum = (Uint128{a} * b + sum) % modulus;
    };
    auto add = [modulus](Residue& sum, Residue a) { sum = (sum + a) % modulus; };
    Buffer<Residue> own(states, 0, budget);
    for (std::size_t state = 0; state < states; ++state) {
      own[state] = probabilities[state * columns + column];
    }
    auto totals =
        push_down(diagram, own.data(), Residue{1}, masses[worker], add_product, add, budget);
    for (std::size_t outcome = 0; outcome < totals.size(); ++outcome) {
      result[outcome * columns + column] = totals[outcome];
    }
  });
  return result;
}

}  // namespace polystate
