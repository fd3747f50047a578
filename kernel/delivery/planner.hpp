// Decides whether one state of a delivery network can deliver, and finds a plan if it can.
#pragma once

#include "branching.hpp"
#include "splits.hpp"

namespace polystate::delivery {

// Each thread needs its own planner. They share the network, which must outlive them.
class Planner {
 public:
  Planner(const Network& network, Budget& budget)
      : splits_(network, 0, budget), branching_(network, budget), pacer_(budget) {}

  // `state` holds a valid state index for each component. The answer is exact; a state that is
  // hard to decide ends at the budget's limit.
  bool delivers(const State* state) {
    StepLimit unlimited(std::numeric_limits<double>::infinity(), pacer_);
    return decide(state, unlimited) == Outcome::kFound;
  }

  // The same, but it gives up when the steps are spent.
  Outcome decide(const State* state, StepLimit& work);

  // After a success, the plan. Its needs() are a state, no better than the given, that delivers.
  const Shipment& shipment() const { return *shipment_; }

 private:
  SplitSearch splits_;
  BranchAndBound branching_;
  Pacer pacer_;
  const Shipment* shipment_ = nullptr;
};

}  // namespace polystate::delivery
