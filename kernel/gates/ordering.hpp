// Variable orders, from depth-first walks that differ in which operand comes next.
#pragma once

#include "graph.hpp"

namespace polystate::gates {

// The first is the cheapest to find, and suits any tree.
enum class Walk {
  kLightestFirst,
  kMostPlacedFirst,
  kFewestNewFirst,
  kHeaviestFirst,
  kMostUsedFirst,
  kAsWritten
};

// The caller's variables in the walk's order, or none if the graph is too large for that walk.
std::vector<Id> variable_order(const Graph& graph, Walk walk, Budget& budget);

}  // namespace polystate::gates
