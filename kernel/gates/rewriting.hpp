// Rewriting that keeps a graph's function and spares the diagram work.
//
// Equal gates are merged, chains are flattened, common factors are taken out, and what an AND or OR
// already decides is assumed in the gates that only it can see.
#pragma once

#include "graph.hpp"

namespace polystate::gates {

// An equivalent graph, from rounds of rewriting until one no longer shrinks it.
Graph rewritten(Graph graph, Budget& budget);

}  // namespace polystate::gates
