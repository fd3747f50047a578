// What a gate may assume, because it matters only through an AND or OR above it.
//
// Gate d dominates gate g if every path from the root to g passes d. If d is `x | …`, then g
// matters only while x is false.
#pragma once

#include "graph.hpp"

namespace polystate::gates {

struct Implied {
  Id place;
  bool holds;
};

// For each gate, the operands for which a constant may stand.
std::vector<std::vector<Implied>> implied_operands(const Graph& graph, Pacer& pacer);

}  // namespace polystate::gates
