#include "enumeration.hpp"

#include "boundary.hpp"

namespace polystate::delivery {

// Splits suit many routes and small demands, and the boundary suits few vectors and large demands.
// The two take ever longer turns until one is done, so the work is near that of the quicker.
std::optional<Vectors> path_vectors(const Network& network, Method method, double steps,
                                    Budget& budget) {
  const std::size_t width = network.arities.size();
  Pacer pacer(budget);
  SplitSearch splits(network, budget.account()->limit() / 8, budget);
  BoundarySearch boundary(network, budget);
  RowSet found(budget);
  std::vector<State> state = network.best_state();
  StepLimit setup(0, pacer);
  splits.start(state.data(), setup);
  for (double turn = 1e6; steps > 0; steps -= turn, turn *= 1.5) {
    if (method != Method::kBoundary) {
      StepLimit work(turn, pacer);
      Outcome outcome;
      while ((outcome = splits.next(work)) == Outcome::kFound) {
        work.spend(width);
        splits.shipment().needs(state.data());
        found.insert(state);
      }
      if (outcome == Outcome::kExhausted) return Vectors{found.size(), std::move(found).entries()};
    }
    if (method != Method::kSplits) {
      StepLimit work(turn / 4, pacer);  // its steps are slower
      if (boundary.advance(work)) return Vectors{boundary.size(), std::move(boundary).vectors()};
    }
  }
  return std::nullopt;
}

}  // namespace polystate::delivery
