#include "rewriting.hpp"

#include <algorithm>
#include <unordered_map>

#include "diagram.hpp"
#include "dominance.hpp"

namespace polystate::gates {
namespace {

constexpr int kMostRounds = 12;
constexpr std::size_t kMostTermsToFactor = 48;

Kind dual(Kind junction) { return junction == Kind::kAnd ? Kind::kOr : Kind::kAnd; }

bool contains(const std::vector<Id>& ids, Id id) {
  return std::find(ids.begin(), ids.end(), id) != ids.end();
}

// Makes gates in their simplest form, and each condition once.
class Maker {
 public:
  explicit Maker(std::size_t variables) : literal_places_(variables, kNone) {
    add({Kind::kOr});
    add({Kind::kAnd});
  }

  const Gate& operator[](Id id) const { return gates_[id]; }
  std::size_t size() const { return gates_.size(); }
  static Id constant(bool holds) { return holds; }

  Id add(Gate gate) {
    gates_.push_back(std::move(gate));
    is_listed_.push_back(false);
    return static_cast<Id>(gates_.size() - 1);
  }

  Id literal(Id variable, std::uint64_t holds, std::uint64_t fails) {
    if (holds == 0 || fails == 0) return constant(holds != 0);
    return unique({Kind::kLiteral, {}, variable, holds, fails});
  }

  Id negation(Id id) {
    const Gate& gate = gates_[id];
    if (id <= constant(true)) return constant(id == constant(false));
    if (gate.kind == Kind::kLiteral) return literal(gate.variable, gate.fails, gate.holds);
    return gate.kind == Kind::kNot ? gate.operands[0] : unique({Kind::kNot, {id}});
  }

  Id junction(Kind kind, const std::vector<Id>& operands) {
    const Id deciding = constant(kind == Kind::kOr), neutral = constant(kind == Kind::kAnd);
    std::vector<Id> kept;
    kept.reserve(operands.size());
    for (Id id : operands) {
      if (id == neutral || is_listed_[id]) continue;
      is_listed_[id] = true;
      if (gates_[id].kind == Kind::kLiteral) {
        Id& place = literal_places_[gates_[id].variable];
        if (place != kNone) {
          if (kept[place] != deciding) kept[place] = merged(kind, kept[place], id);
          continue;
        }
        place = static_cast<Id>(kept.size());
      }
      kept.push_back(id);
    }
    for (Id id : operands) {
      is_listed_[id] = false;
      if (gates_[id].kind == Kind::kLiteral) literal_places_[gates_[id].variable] = kNone;
    }
    if (contains(kept, deciding)) return deciding;
    if (kept.size() < 2) return kept.empty() ? neutral : kept[0];
    return unique({kind, std::move(kept)});
  }

  // Only what the root needs.
  std::vector<Gate> finish(Id root) && {
    std::vector<Id> places(gates_.size());
    std::vector<Gate> kept;
    for (Id id : postorder(size(), root, [&](Id at) -> auto& { return gates_[at].operands; })) {
      places[id] = static_cast<Id>(kept.size());
      kept.push_back(std::move(gates_[id]));
      for (Id& operand : kept.back().operands) operand = places[operand];
    }
    return kept;
  }

 private:
  Id merged(Kind kind, Id one, Id other) {
    const Gate &a = gates_[one], &b = gates_[other];
    return kind == Kind::kOr ? literal(a.variable, a.holds | b.holds, a.fails & b.fails)
                             : literal(a.variable, a.holds & b.holds, a.fails | b.fails);
  }

  Id unique(Gate gate) {
    // A sum, since the order of the operands makes no difference.
    std::uint64_t hash = mix(mix(static_cast<int>(gate.kind), gate.variable), gate.holds);
    for (Id operand : gate.operands) hash += mix(mix(1, operand), 0);
    for (auto [known, end] = known_.equal_range(hash); known != end; ++known) {
      if (is_same(gates_[known->second], gate)) return known->second;
    }
    return known_.emplace(hash, add(std::move(gate)))->second;
  }

  static bool is_same(const Gate& a, const Gate& b) {
    if (a.kind != b.kind || a.variable != b.variable || a.holds != b.holds) return false;
    std::vector<Id> ours = a.operands, theirs = b.operands;
    std::sort(ours.begin(), ours.end());
    std::sort(theirs.begin(), theirs.end());
    return ours == theirs;
  }

  std::vector<Gate> gates_;
  std::unordered_multimap<std::uint64_t, Id> known_;
  // What a junction has taken so far. Both are clear between calls.
  std::vector<bool> is_listed_;
  std::vector<Id> literal_places_;
};

class Round {
 public:
  explicit Round(const Graph& graph) : graph_(graph), made_(graph.variables.size()) {}

  std::vector<Gate> rebuilt(Pacer& pacer) && {
    const auto implied = implied_operands(graph_, pacer);
    const std::vector<Id> uses = graph_.uses();
    std::vector<Id> copies;
    std::vector<bool> is_copy;
    for (Id id = 0; id < graph_.gates.size(); ++id) {
      std::vector<Id> operands = graph_.gates[id].operands;
      for (Id& operand : operands) operand = copies[operand];
      for (auto [place, holds] : implied[id]) operands[place] = Maker::constant(holds);
      const Id made = copy(graph_.gates[id], operands);
      copies.push_back(made);
      is_copy.resize(made_.size());
      is_shared_.resize(made_.size());
      if (uses[id] > 1 || (is_copy[made] && !contains(operands, made))) is_shared_[made] = true;
      is_copy[made] = true;
      pacer.tick(16 * (1 + made_[made].operands.size()));
    }
    return std::move(made_).finish(copies.back());
  }

 private:
  Id copy(const Gate& gate, const std::vector<Id>& operands) {
    if (gate.kind == Kind::kLiteral) return made_.literal(gate.variable, gate.holds, gate.fails);
    if (gate.kind == Kind::kNot) return made_.negation(operands[0]);
    if (!gate.is_junction()) {
      return made_.add({gate.kind, operands, gate.variable, gate.holds, gate.fails, gate.origin});
    }
    std::vector<Id> flat;
    for (Id operand : operands) {
      if (is_own(operand, gate.kind)) {
        flat.insert(flat.end(), made_[operand].operands.begin(), made_[operand].operands.end());
      } else {
        flat.push_back(operand);
      }
    }
    if (flat.size() <= kMostTermsToFactor) factor(gate.kind, flat);
    return made_.junction(gate.kind, flat);
  }

  bool is_own(Id id, Kind kind) const { return made_[id].kind == kind && !is_shared_[id]; }

  // Makes one term of those that share the commonest factor.
  void factor(Kind kind, std::vector<Id>& operands) {
    std::vector<Id> terms;
    for (Id operand : operands) {
      if (is_own(operand, dual(kind)) && !contains(terms, operand)) terms.push_back(operand);
    }
    if (terms.size() < 2) return;
    // For each factor, the terms that have it, as bits, and their number.
    std::unordered_map<Id, std::pair<std::uint64_t, int>> holders;
    for (std::size_t i = 0; i < terms.size(); ++i) {
      for (Id factor : made_[terms[i]].operands) {
        holders[factor].first |= std::uint64_t{1} << i;
        ++holders[factor].second;
      }
    }
    std::pair<std::uint64_t, int> chosen{0, 1};
    for (Id term : terms) {
      for (Id factor : made_[term].operands) {
        if (holders[factor].second > chosen.second) chosen = holders[factor];
      }
    }
    if (chosen.first == 0) return;

    std::vector<Id> taken, common, rests;
    for (std::size_t i = 0; i < terms.size(); ++i) {
      if ((chosen.first >> i & 1) == 0) continue;
      taken.push_back(terms[i]);
      std::vector<Id> rest;
      for (Id factor : made_[terms[i]].operands) {
        if (holders[factor] != chosen) {
          rest.push_back(factor);
        } else if (rests.empty()) {
          common.push_back(factor);
        }
      }
      rests.push_back(made_.junction(dual(kind), rest));
    }
    common.push_back(made_.junction(kind, rests));
    const Id joined = made_.junction(dual(kind), common);
    for (Id& operand : operands) {
      if (contains(taken, operand)) operand = joined;
    }
  }

  const Graph& graph_;
  Maker made_;
  std::vector<bool> is_shared_ = {false, false};
};

}  // namespace

Graph rewritten(Graph graph, Budget& budget) {
  Pacer pacer(budget);
  for (int round = 0; round < kMostRounds; ++round) {
    const std::pair size{graph.gates.size(), graph.edges()};
    graph.gates = Round(graph).rebuilt(pacer);
    if (size == std::pair{graph.gates.size(), graph.edges()}) break;
  }
  return graph;
}

}  // namespace polystate::gates
