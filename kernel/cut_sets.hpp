// The smallest and the likeliest of a family of sets, which may be far too many to list.
//
// A family is a zero-suppressed diagram: a set holds the levels at which its path takes state 1.
#pragma once

#include "diagram.hpp"

namespace polystate {

// The sets with at most so many members.
Diagram sets_up_to(const Diagram& sets, std::uint32_t most_members, Budget& budget);

// The sets whose members' weights have the highest sums, highest first: at most `most`, and none
// below `least`. No weight is above 0. Each set is its size and then its levels.
Buffer<Level> heaviest_sets(const Diagram& sets, const std::vector<double>& weights, double least,
                            std::size_t most, Budget& budget);

}  // namespace polystate
