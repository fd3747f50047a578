#include "ordering.hpp"

#include <algorithm>
#include <functional>
#include <numeric>
#include <queue>

namespace polystate::gates {
namespace {

constexpr std::size_t kMostClimbs = std::size_t{1} << 28;

// Operands of lower rank come first, and then those written first.
using Rank = std::pair<double, double>;

template <class Ranking>
std::vector<Id> depth_first(const Graph& graph, Ranking rank) {
  auto operands_of = [&](Id id) {
    std::vector<Id> operands = graph.gates[id].operands;
    if (graph.gates[id].kind == Kind::kSequence) return operands;
    std::stable_sort(operands.begin(), operands.end(),
                     [&](Id a, Id b) { return rank(a) < rank(b); });
    return operands;
  };
  std::vector<Id> order;
  std::vector<bool> is_placed(graph.variables.size(), false);
  for (Id id : postorder(graph.gates.size(), graph.root(), operands_of)) {
    const Id variable = graph.gates[id].variable;
    if (variable == kNone || is_placed[variable]) continue;
    is_placed[variable] = true;
    order.push_back(graph.variables[variable]);
  }
  return order;
}

// A walk that ranks operands by how many of their variables have no place yet, of how many.
class NearestFirst {
 public:
  NearestFirst(const Graph& graph, Walk walk, Budget& budget)
      : graph_(graph),
        walk_(walk),
        pacer_(budget),
        states_(graph.gates.size()),
        leaves_(graph.variables.size()) {
    for (Id id = 0; id < graph.gates.size(); ++id) {
      const Gate& gate = graph.gates[id];
      if (gate.variable != kNone) leaves_[gate.variable].push_back(id);
      for (Id place = 0; place < gate.operands.size(); ++place) {
        states_[gate.operands[place]].uses.push_back({id, place, true});
        states_[id].changed.push_back(place);
      }
    }
  }

  std::vector<Id> order() {
    for (Id variable = 0; variable < leaves_.size(); ++variable) {
      climb(variable, [](State& state) { state.unplaced = ++state.variables; });
      if (climbs_ > kMostClimbs) return {};
    }
    std::vector<Id> order, path{graph_.root()};
    while (!path.empty()) {
      const Id id = path.back(), variable = graph_.gates[id].variable;
      if (states_[id].unplaced == 0) {
        states_[id].ranked = {};
        path.pop_back();
      } else if (variable == kNone) {
        path.push_back(next_operand(id));
      } else {
        order.push_back(graph_.variables[variable]);
        climb(variable, [](State& state) { --state.unplaced; });
      }
    }
    return order;
  }

 private:
  struct Use {
    Id gate, place;
    bool is_changed;
  };
  using Entry = std::pair<Rank, Id>;
  struct State {
    Id variables = 0, unplaced = 0;
    std::size_t visit = 0;
    std::vector<Use> uses;
    // Places of operands. Ranks only fall, so an operand's latest entry comes out first.
    std::priority_queue<Entry, std::vector<Entry>, std::greater<>> ranked;
    std::vector<Id> changed;
  };

  // Changes the state of every gate above a variable, once.
  template <class Change>
  void climb(Id variable, Change change) {
    ++visit_;
    for (waiting_ = leaves_[variable]; !waiting_.empty();) {
      State& state = states_[waiting_.back()];
      waiting_.pop_back();
      change(state);
      for (Use& use : state.uses) {
        State& above = states_[use.gate];
        if (!std::exchange(use.is_changed, true)) above.changed.push_back(use.place);
        if (std::exchange(above.visit, visit_) != visit_) waiting_.push_back(use.gate);
      }
      climbs_ += state.uses.size();
      pacer_.tick(state.uses.size());
    }
  }

  Id next_operand(Id id) {
    const Gate& gate = graph_.gates[id];
    State& state = states_[id];
    for (Id place : state.changed) {
      State& operand = states_[gate.operands[place]];
      if (operand.unplaced == 0) continue;
      for (Use& use : operand.uses) use.is_changed &= use.gate != id;
      pacer_.tick(operand.uses.size());
      state.ranked.push({gate.kind == Kind::kSequence ? Rank{} : rank(operand), place});
    }
    state.changed.clear();
    while (states_[gate.operands[state.ranked.top().second]].unplaced == 0) state.ranked.pop();
    return gate.operands[state.ranked.top().second];
  }

  Rank rank(const State& state) const {
    const double placed = state.variables - state.unplaced;
    return {walk_ == Walk::kMostPlacedFirst ? -placed : 0, state.unplaced};
  }

  const Graph& graph_;
  Walk walk_;
  Pacer pacer_;
  std::vector<State> states_;
  std::vector<std::vector<Id>> leaves_;
  std::vector<Id> waiting_;
  std::size_t visit_ = 0, climbs_ = 0;
};

// The root has weight 1, and each gate shares its own among the operands that still have a variable
// without a place. The variable that gathers most comes next (Minato's dynamic weight assignment).
std::vector<Id> by_shared_weight(const Graph& graph, Budget& budget) {
  const std::size_t size = graph.gates.size(), work = size + graph.edges();
  if (work * graph.variables.size() > kMostClimbs) return {};
  std::vector<Id> order, open(size), alive(size);
  std::iota(alive.begin(), alive.end(), 0);
  std::vector<double> weights(size), gathered(graph.variables.size(), 0);
  Pacer pacer(budget);
  // A variable that has its place is marked by a weight below 0.
  auto is_finished = [&](Id id) {
    const Gate& gate = graph.gates[id];
    open[id] = gate.variable != kNone && gathered[gate.variable] >= 0;
    for (Id operand : gate.operands) open[id] += open[operand] > 0;
    weights[id] = id == graph.root();
    return open[id] == 0;
  };
  for (;; pacer.tick(work)) {
    std::size_t kept = 0;
    for (Id id : alive) {
      if (!is_finished(id)) alive[kept++] = id;
    }
    if (kept == 0) return order;
    alive.resize(kept);
    for (auto id = alive.rbegin(); id != alive.rend(); ++id) {
      const Gate& gate = graph.gates[*id];
      const double share = weights[*id] / open[*id];
      if (gate.variable != kNone) gathered[gate.variable] += share;
      for (Id operand : gate.operands) weights[operand] += share;
    }
    const auto most = std::max_element(gathered.begin(), gathered.end());
    order.push_back(graph.variables[most - gathered.begin()]);
    *most = -1;
    for (double& weight : gathered) weight = std::min(weight, 0.0);
  }
}

}  // namespace

std::vector<Id> variable_order(const Graph& graph, Walk walk, Budget& budget) {
  // The leaves that each gate would have if nothing were shared.
  std::vector<double> weights;
  for (const Gate& gate : graph.gates) {
    double weight = gate.operands.empty();
    for (Id operand : gate.operands) weight += weights[operand];
    weights.push_back(weight);
  }
  const std::vector<Id> uses = graph.uses();
  switch (walk) {
    case Walk::kLightestFirst:
      return depth_first(graph, [&](Id id) { return weights[id]; });
    case Walk::kHeaviestFirst:
      return depth_first(graph, [&](Id id) { return -weights[id]; });
    case Walk::kMostUsedFirst:
      return depth_first(graph, [&](Id id) { return Rank{-1.0 * uses[id], weights[id]}; });
    case Walk::kAsWritten:
      return depth_first(graph, [](Id) { return 0; });
    case Walk::kSharedWeight:
      return by_shared_weight(graph, budget);
    case Walk::kMostPlacedFirst:
    case Walk::kFewestNewFirst:
      break;
  }
  return NearestFirst(graph, walk, budget).order();
}

}  // namespace polystate::gates
