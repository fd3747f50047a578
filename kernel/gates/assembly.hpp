// Gates into functions in a node store, under a given variable order.
#pragma once

#include <optional>

#include "graph.hpp"
#include "rooted_store.hpp"

namespace polystate::gates {

// It builds the gates in turn, and lets go of each function after its last use. After OutOfSteps
// it can go on from where it was.
class Assembly {
 public:
  // `levels` has the store's level for each of the graph's variables.
  Assembly(const Graph& graph, RootedStore& store, std::vector<Level> levels);
  Assembly(const Assembly&) = delete;

  // Builds up to the end, or to a gate that the caller must build and supply.
  void advance();
  void supply(Node function);

  Id done() const { return static_cast<Id>(steps_at_.size()); }
  bool is_finished() const { return done() == graph_.gates.size(); }
  // The steps that had been taken when each gate so far was done.
  const std::vector<std::uint64_t>& steps_at() const { return steps_at_; }
  // The function of a gate that is done and still needed.
  Node function(Id id) const { return rooted_.node(built_.at(id).value()); }
  RootedStore& store() const { return rooted_; }

 private:
  Node literal(const Gate& gate);
  Node junction(const Gate& gate);
  Node count(const Gate& gate);
  std::vector<Id> deepest_first(const Gate& gate) const;

  const Graph& graph_;
  RootedStore& rooted_;
  Store& store_;
  std::vector<Level> levels_;
  std::vector<Id> uses_;
  std::vector<std::optional<Function>> built_;
  std::vector<std::uint64_t> steps_at_;
  std::size_t chain_;
  // The functions that the junction in hand has yet to join, and how far it has come with them.
  std::vector<Function> parts_;
  std::size_t joined_ = 0, next_ = 0;
};

}  // namespace polystate::gates
