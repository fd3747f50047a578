#include "assembly.hpp"

#include <algorithm>

namespace polystate::gates {
namespace {

constexpr std::size_t kShortChain = 16;

}  // namespace

Assembly::Assembly(const Graph& graph, RootedStore& store, std::vector<Level> levels)
    : graph_(graph),
      rooted_(store),
      store_(store.store),
      levels_(std::move(levels)),
      uses_(graph.uses()),
      built_(graph.gates.size()),
      chain_(graph.is_tree() ? graph.gates.size() : kShortChain) {}

void Assembly::advance() {
  while (!is_finished()) {
    const Gate& gate = graph_.gates[done()];
    switch (gate.kind) {
      case Kind::kAnd:
      case Kind::kOr:
        supply(junction(gate));
        break;
      case Kind::kNot:
        supply(store_.choose(function(gate.operands[0]), Store::kFalse, Store::kTrue));
        break;
      case Kind::kLiteral:
        supply(literal(gate));
        break;
      case Kind::kCount:
        supply(count(gate));
        break;
      case Kind::kOther:
      case Kind::kSequence:
        return;
    }
  }
}

void Assembly::supply(Node function) {
  built_[done()] = rooted_.hold(function);
  for (Id operand : graph_.gates[done()].operands) {
    if (--uses_[operand] == 0) built_[operand].reset();
  }
  steps_at_.push_back(store_.steps());
}

Node Assembly::literal(const Gate& gate) {
  const Level level = levels_[gate.variable];
  Node children[64];
  for (std::uint32_t state = 0; state < store_.arities()[level]; ++state) {
    children[state] = gate.holds >> state & 1 ? Store::kTrue : Store::kFalse;
  }
  return store_.make(level, children);
}

// From the bottom up, a step over independent operands copies the upper one alone.
std::vector<Id> Assembly::deepest_first(const Gate& gate) const {
  std::vector<Id> operands = gate.operands;
  std::stable_sort(operands.begin(), operands.end(), [&](Id a, Id b) {
    return store_.level(function(a)) > store_.level(function(b));
  });
  return operands;
}

// Short chains are joined, and then chains of those, so that no function is copied many times. In a
// tree the operands are independent, so one long chain copies each just once.
Node Assembly::junction(const Gate& gate) {
  const bool is_or = gate.kind == Kind::kOr;
  if (gate.operands.empty()) return is_or ? Store::kFalse : Store::kTrue;
  if (parts_.empty()) {
    for (Id operand : deepest_first(gate)) {
      parts_.emplace_back(rooted_.roots, function(operand));
    }
  }
  while (parts_.size() > 1) {
    for (; next_ < parts_.size(); ++next_) {
      Function& part = parts_[next_];
      if (next_ % chain_ == 0) {
        parts_[joined_++] = std::move(part);
        continue;
      }
      const Node upper = rooted_.node(part), lower = rooted_.node(parts_[joined_ - 1]);
      parts_[joined_ - 1] =
          rooted_.hold(is_or ? store_.either(upper, lower) : store_.both(upper, lower));
    }
    parts_.erase(parts_.begin() + joined_, parts_.end());
    joined_ = next_ = 0;
  }
  const Node result = rooted_.node(parts_[0]);
  parts_.clear();
  return result;
}

// given[n] is the gate's function of the operands taken so far, if n of the others hold.
Node Assembly::count(const Gate& gate) {
  std::vector<Node> given;
  for (std::size_t n = 0; n <= gate.operands.size(); ++n) {
    given.push_back(gate.holds >> n & 1 ? Store::kTrue : Store::kFalse);
  }
  for (Id operand : deepest_first(gate)) {
    for (std::size_t n = 0; n + 1 < given.size(); ++n) {
      given[n] = store_.choose(function(operand), given[n + 1], given[n]);
    }
    given.pop_back();
  }
  return given[0];
}

}  // namespace polystate::gates
