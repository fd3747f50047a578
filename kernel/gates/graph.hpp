// A graph of gates, in which the kernel understands conditions and leaves arithmetic to its caller.
#pragma once

#include <algorithm>
#include <cstdint>
#include <utility>
#include <vector>

#include "budget.hpp"

namespace polystate::gates {

using Id = std::uint32_t;
constexpr Id kNone = ~Id{0};

// An AND of nothing is true, and an OR of nothing is false. A count holds when the number of its
// operands that hold is in a set. The caller builds the last two kinds; a sequence is one whose
// operands should keep their order.
enum class Kind : std::uint8_t { kAnd, kOr, kNot, kLiteral, kCount, kOther, kSequence };

struct Gate {
  Kind kind;
  std::vector<Id> operands = {};
  // What a literal or another leaf reads. Variables are numbered from 0, without gaps.
  Id variable = kNone;
  // As bits: the states in which a literal holds and fails, or the numbers at which a count holds.
  std::uint64_t holds = 0, fails = 0;
  // The caller's own gate, of which this one is a copy.
  Id origin = kNone;

  bool is_junction() const { return kind == Kind::kAnd || kind == Kind::kOr; }
};

struct Graph {
  // Each after its operands, and the root last.
  std::vector<Gate> gates;
  // The caller's number for each variable.
  std::vector<Id> variables;

  Id root() const { return static_cast<Id>(gates.size() - 1); }

  // How often each gate is an operand.
  std::vector<Id> uses() const {
    std::vector<Id> counts(gates.size(), 0);
    for (const Gate& gate : gates) {
      for (Id operand : gate.operands) ++counts[operand];
    }
    return counts;
  }

  std::size_t edges() const {
    std::size_t count = 0;
    for (const Gate& gate : gates) count += gate.operands.size();
    return count;
  }

  // Whether no gate and no variable is used twice.
  bool is_tree() const {
    std::size_t leaves = 0;
    for (const Gate& gate : gates) leaves += gate.variable != kNone;
    return edges() < gates.size() && leaves == variables.size();
  }

  // Whether it is a tree of AND, OR and NOT, whose diagram grows in step with it.
  bool is_read_once() const {
    auto is_plain = [](const Gate& gate) { return gate.kind <= Kind::kLiteral; };
    return is_tree() && std::all_of(gates.begin(), gates.end(), is_plain);
  }
};

// The gates under a root, each once and after those that operands_of(gate) lists.
template <class Operands>
std::vector<Id> postorder(std::size_t size, Id root, Operands operands_of) {
  std::vector<Id> found;
  std::vector<bool> seen(size, false);
  std::vector<std::pair<Id, bool>> waiting{{root, false}};
  while (!waiting.empty()) {
    const auto [id, is_done] = waiting.back();
    waiting.pop_back();
    if (is_done) found.push_back(id);
    if (seen[id]) continue;
    seen[id] = true;
    waiting.emplace_back(id, true);
    const auto& operands = operands_of(id);
    for (std::size_t i = operands.size(); i-- > 0;) waiting.emplace_back(operands[i], false);
  }
  return found;
}

}  // namespace polystate::gates
