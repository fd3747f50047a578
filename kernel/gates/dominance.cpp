#include "dominance.hpp"

namespace polystate::gates {
namespace {

constexpr std::size_t kClimbsToAGate = 200;

// The gates directly under each. It gives up on graphs so deep that this would be slow.
std::vector<std::vector<Id>> dominator_tree(const std::vector<Gate>& gates, Pacer& pacer) {
  std::vector<Id> dominators(gates.size(), kNone);
  std::vector<std::vector<Id>> dominated(gates.size());
  std::size_t climbs = kClimbsToAGate * gates.size();
  for (Id id = static_cast<Id>(gates.size()); id-- > 0;) {
    if (dominators[id] != kNone) dominated[dominators[id]].push_back(id);
    for (Id operand : gates[id].operands) {
      if (gates[operand].operands.empty()) continue;
      Id one = id, other = dominators[operand] == kNone ? id : dominators[operand];
      while (one != other) {
        if (one > other) std::swap(one, other);
        one = dominators[one];
        pacer.tick();
        if (climbs-- == 0) return std::vector<std::vector<Id>>(gates.size());
      }
      dominators[operand] = one;
    }
  }
  return dominated;
}

}  // namespace

std::vector<std::vector<Implied>> implied_operands(const Graph& graph, Pacer& pacer) {
  const std::vector<Gate>& gates = graph.gates;
  const auto dominated = dominator_tree(gates, pacer);
  std::vector<std::vector<Implied>> implied(gates.size());
  // As bits: the values that each gate may have, and then the states of each variable.
  std::vector<std::uint64_t> possible(gates.size() + graph.variables.size(), ~std::uint64_t{0});
  struct Assumption {
    std::size_t subject;
    std::uint64_t before;
  };
  std::vector<Assumption> assumed;
  // A gate, and how many of the assumptions were made above it.
  std::vector<std::pair<Id, std::size_t>> waiting{{graph.root(), 0}};
  while (!waiting.empty()) {
    const auto [id, inherited] = waiting.back();
    waiting.pop_back();
    for (; assumed.size() > inherited; assumed.pop_back()) {
      possible[assumed.back().subject] = assumed.back().before;
    }
    const Gate& gate = gates[id];
    for (Id place = 0; place < gate.operands.size(); ++place) {
      const Gate& operand = gates[gate.operands[place]];
      const bool is_literal = operand.kind == Kind::kLiteral;
      const std::size_t subject =
          is_literal ? gates.size() + operand.variable : gate.operands[place];
      const std::uint64_t holds = possible[subject] & (is_literal ? operand.holds : 2);
      const std::uint64_t fails = possible[subject] & (is_literal ? operand.fails : 1);
      if (holds == 0 || fails == 0) {
        implied[id].push_back({place, holds != 0});
      } else if (gate.is_junction()) {
        assumed.push_back({subject, possible[subject]});
        possible[subject] = gate.kind == Kind::kAnd ? holds : fails;
      }
    }
    pacer.tick(gate.operands.size());
    for (Id below : dominated[id]) waiting.emplace_back(below, assumed.size());
  }
  return implied;
}

}  // namespace polystate::gates
