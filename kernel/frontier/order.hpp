// The order in which a sweep takes the arcs.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "budget.hpp"

namespace polystate::frontier {

using Index = std::uint32_t;

// Pieces of a network, each of which touches a few vertices: the source (0), the sink (1), nodes
// and shared variables. The logarithm of a layer's size is taken to be a sum of weights.
struct Layout {
  // The vertices of each piece, each at most once.
  std::vector<std::vector<Index>> pieces;
  // What each vertex weighs while some of its pieces are done and some wait.
  std::vector<double> weights;
  // A weight by how many of the source's pieces, and the sink's, are done: none, some or all.
  std::array<std::array<double, 3>, 3> terminals;
};

struct Order {
  std::vector<Index> pieces;
  // The estimated number of states in all layers.
  double cost;
};

// The cheapest order that a beam search of this width finds from a first piece, and its reverse.
std::array<Order, 2> search_order(const Layout& layout, Index first, std::size_t beam,
                                  Budget& budget);

}  // namespace polystate::frontier
