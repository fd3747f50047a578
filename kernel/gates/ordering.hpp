// Variable orders, most from depth-first walks that differ in which operand comes next.
#pragma once

#include "graph.hpp"

namespace polystate::gates {

// The most promising first, as measured on public fault trees.
enum class Walk {
  kMostPlacedFirst,
  kSharedWeight,
  kHeaviestFirst,
  kMostUsedFirst,
  kLightestFirst,
  kFewestNewFirst,
  kAsWritten
};

// The caller's variables in the walk's order, or none if the graph is too large for that walk.
std::vector<Id> variable_order(const Graph& graph, Walk walk, Budget& budget);

}  // namespace polystate::gates
