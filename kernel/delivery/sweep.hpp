// From path vectors to a diagram, from the top down.
//
// A node holds the sets of endings that are still open, less those that another covers. ORing
// the branches of a trie from the bottom up makes many times more nodes on a delivery network.
#pragma once

#include "endings.hpp"

namespace polystate::delivery {

// The function that holds at or above some row, with column i at level i. Gives nothing if there
// is no row or no column, if the rows have too little in common, or if the `steps` are too few.
std::optional<Diagram> sweep_vectors(const Rows& rows, double steps, Budget& budget);

}  // namespace polystate::delivery
