// Checks the kernel on a target that has no Python to hand. Each of its ways to the probability
// that at least 25 of 40 components work is held against the textbook recurrence, and printed in
// full, so that scripts/cross.sh can compare the targets' digits.
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <cstring>

#include "counting/sweep.hpp"
#include "evaluation.hpp"
#include "flow/schedule.hpp"
#include "frontier/sweep.hpp"
#include "platform.hpp"
#include "store.hpp"

namespace polystate {
namespace {

constexpr std::uint32_t kComponents = 40, kNeeded = 25, kScenarios = 19;
const Arities kArities(kComponents, 2);

void check(bool holds, const char* what) {
  std::printf("%s: %s\n", what, holds ? "passed" : "FAILED");
  if (!holds) std::exit(1);
}

double availability(std::size_t component, std::size_t scenario) {
  return static_cast<double>(10 + component + 2 * scenario) / 97;
}

double by_recurrence(std::size_t scenario) {
  std::vector<double> at_least(kNeeded + 1, 0);
  at_least[0] = 1;
  for (std::size_t component = 0; component < kComponents; ++component) {
    const double p = availability(component, scenario);
    for (std::size_t k = kNeeded; k > 0; --k) {
      at_least[k] = p * at_least[k - 1] + (1 - p) * at_least[k];
    }
  }
  return at_least[kNeeded];
}

void check_answer(const Buffer<double>& outcomes, const char* what) {
  bool is_close = true;
  for (std::size_t scenario = 0; scenario < kScenarios; ++scenario) {
    const double found = outcomes[kScenarios + scenario];
    std::printf("%.17g\n", found);
    is_close &= std::abs(found / by_recurrence(scenario) - 1) < 1e-13;
  }
  check(is_close, what);
}

Diagram diagram(Budget& budget) {
  Store store(kArities, budget);
  std::vector<Node> at_least(kNeeded + 1, Store::kFalse);
  at_least[0] = Store::kTrue;
  for (Level level = 0; level < kComponents; ++level) {
    const Node states[] = {Store::kFalse, Store::kTrue}, works = store.make(level, states);
    for (std::size_t k = kNeeded; k > 0; --k) {
      at_least[k] = store.choose(works, at_least[k - 1], at_least[k]);
    }
  }
  return store.freeze(at_least[kNeeded], 2);
}

counting::Table counting_table() {
  std::vector<counting::Count> addends;
  for (Level level = 0; level < kComponents; ++level) addends.insert(addends.end(), {0, 1});
  return counting::Table({kArities, addends, {{kNeeded}}, {0, 1}, 2});
}

flow::Schedule parallel_arcs(Budget& budget) {
  constexpr std::size_t kDigits = 5;
  std::vector<std::uint8_t> amounts;
  for (std::uint32_t amount : {kNeeded, 0u, 1u}) {
    for (std::size_t digit = 0; digit < kDigits; ++digit) amounts.push_back(amount >> digit & 1);
  }
  std::vector<flow::Instruction> instructions;
  for (Level level = 0; level < kComponents; ++level) {
    instructions.push_back({flow::Action::kBranch, 0, 0, 0, 0, 2});
    instructions.push_back({flow::Action::kArc, flow::kSource, flow::kSink, 0, 1, 2});
    instructions.push_back({flow::Action::kForget, 0, 0, 0, 0, 0});
  }
  return flow::Schedule(instructions, amounts, kDigits, false, budget);
}

void check_answers(Budget& budget) {
  std::vector<double> table;
  for (std::size_t row = 0; row < 2 * kComponents; ++row) {
    for (std::size_t scenario = 0; scenario < kScenarios; ++scenario) {
      const double p = availability(row / 2, scenario);
      table.push_back(row % 2 ? p : 1 - p);
    }
  }
  check_answer(evaluate(diagram(budget), table.data(), kScenarios, budget), "diagram");
  check_answer(counting::evaluate(counting_table(), table.data(), kScenarios, budget), "counting");
  const auto swept = frontier::sweep(parallel_arcs(budget), table.data(), kScenarios, 0, budget);
  check_answer(swept.probabilities, "flow");

  // Modulo a prime, one half is a number of 61 bits, and the outcomes still sum to 1.
  const std::uint64_t modulus = (std::uint64_t{1} << 61) - 1;
  const std::vector<std::uint64_t> halves(2 * kComponents, (modulus + 1) / 2);
  const auto residues = evaluate_residues(diagram(budget), halves.data(), {modulus}, budget);
  check((residues[0] + residues[1]) % modulus == 1, "128-bit arithmetic");
}

void check_limits(Budget& budget) {
  const char* reached = "";
  try {
    budget.for_each_task(8, [&](std::size_t task, unsigned) {
      const Buffer<char> block(task == 5 ? 200'000'000 : 4'000'000, 1, budget);
    });
  } catch (const LimitReached& limit) {
    reached = limit.kind;
  }
  check(std::strcmp(reached, "memory") == 0, "a limit reached on one of several threads");
  check(budget.account()->used() == 0, "all memory given back");
}

void check_subnormals() {
  volatile double tiny = 1e-300, product;
  {
    const FlushToZero flush;
    product = tiny * 1e-10;
  }
  check(product == 0 && tiny * 1e-10 > 0, "subnormal numbers flushed for a while");
}

}  // namespace
}  // namespace polystate

int main() {
  polystate::Budget budget(600, 100'000'000, 3, [](double) {});
  polystate::check_answers(budget);
  polystate::check_limits(budget);
  polystate::check_subnormals();
}
