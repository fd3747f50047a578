// From path vectors to a formula, by factoring on the literal that matters most at each step.
//
// A diagram must test the components in one order. In a densely linked network, which arc matters
// next depends on which have failed, and choosing afresh in each branch makes far fewer nodes.
#pragma once

#include <functional>
#include <optional>

#include "factored.hpp"
#include "vectors.hpp"

namespace polystate::delivery {

// Told about how many terms are still to be handled, it says whether to give up.
using GivesUp = std::function<bool(double)>;

// The function that holds at or above some row. It is quickest if the rows are minimal. Gives
// nothing if they have over 256 literals, or if it gives up.
std::optional<Factored> factor_vectors(const Rows& rows, const GivesUp& gives_up, Budget& budget);

}  // namespace polystate::delivery
