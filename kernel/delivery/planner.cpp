#include "planner.hpp"

namespace polystate::delivery {

// Neither search is the quicker on all networks, so they take turns.
Outcome Planner::decide(const State* state, StepLimit& work) {
  const double turn = 1000 + 20.0 * splits_.shipment().sent().size();
  splits_.start(state, work);
  for (bool started = false; !work.spent(); started = true) {
    shipment_ = &splits_.shipment();
    Outcome outcome = work.lend(turn, [&](StepLimit& part) { return splits_.next(part); });
    if (outcome != Outcome::kPaused) return outcome;

    if (!started) branching_.start(state, work);
    shipment_ = &branching_.shipment();
    outcome = work.lend(turn, [&](StepLimit& part) { return branching_.next(part); });
    if (outcome != Outcome::kPaused) return outcome;
  }
  return Outcome::kPaused;
}

}  // namespace polystate::delivery
