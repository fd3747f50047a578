// Every node's chance of being joined to one terminal, from one forward and one backward pass.
#pragma once

#include "schedule.hpp"

namespace polystate::connectivity {

// For each node, in the order in which they leave a schedule that is by node: the probability that
// it is cut off, and the probability that it is joined. Neither is found from the other.
Buffer<double> reach(const Schedule& schedule, const double* probabilities, double keep,
                     Budget& budget);

}  // namespace polystate::connectivity
