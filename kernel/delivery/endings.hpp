// Path vectors as a layered automaton, in which equal sets of endings are one.
//
// What a delivery still needs depends only on the goods at the cut and on the money left, so a
// hundred thousand vectors leave about a thousand sets in a layer.
#pragma once

#include <optional>

#include "bit_matrix.hpp"
#include "row_set.hpp"
#include "vectors.hpp"

namespace polystate::delivery {

// The number of a set of endings within its layer.
using Ending = RowSet::Entry;
constexpr Ending kNoEnding = std::numeric_limits<Ending>::max();

struct EndingLayer {
  std::size_t size;
  // For each set and each state of the level's component: the set, in the next layer, of the
  // endings that ask for just that state. Those that a lower state makes needless are left out.
  Buffer<Ending> next;
  // Bit p of row q: p is not q, and every state that meets an ending of p meets one of q.
  // A clear bit says nothing.
  BitMatrix covers;
};

// A layer for each level, from the top, and a last one that holds the empty ending alone. There
// must be a row. Gives nothing if a layer would be too wide for its matrix, or if the
// `steps` run out.
std::optional<std::vector<EndingLayer>> ending_layers(const Rows& rows, double& steps,
                                                      Budget& budget);

}  // namespace polystate::delivery
