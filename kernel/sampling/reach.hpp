// A quicker judge for a flow network in which only connection matters.
#pragma once

#include "flow_network.hpp"

namespace polystate::sampling {

// Whether the links into the sink are all needed in full, and each other carries all or nothing.
bool asks_only_for_reach(const FlowNetwork& network);

// It searches once from the source, where augmenting paths would once for each link into the sink.
std::unique_ptr<Judge> reach_judge(const FlowNetwork& network, Budget& budget);

}  // namespace polystate::sampling
