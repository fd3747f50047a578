// Every way to split each demand over its routes, depth first. It suits small demands.
#pragma once

#include "row_set.hpp"
#include "shipment.hpp"

namespace polystate::delivery {

class SplitSearch {
 public:
  // It uses up to `memory` bytes to skip a split whose flows it has met before.
  SplitSearch(const Network& network, std::size_t memory, const Budget& budget);

  void start(const State* state, StepLimit& work);
  // Goes on to the next shipment that meets every demand.
  Outcome next(StepLimit& work);
  const Shipment& shipment() const { return shipment_; }

 private:
  // A route that can carry something in this state.
  struct Open {
    std::uint32_t route;
    Units most;
    // The most that its sink's later routes can bring, each taken alone.
    Units later_supply;
    // The least that a unit costs to arrive by it, or by those later routes.
    double price;
  };
  // The choice of the next route to use, among open_[place … stop), and of what arrives by it.
  struct Choice {
    std::uint32_t sink;
    std::uint32_t place;
    std::uint32_t stop;
    Units wanted;
    // The cost of earlier choices, with loads not rounded up.
    double spent;
    Units arrived = 0;
    Units sent = 0;
  };

  bool hopeless(const Choice& choice) const;
  bool skips_known(Choice& choice, StepLimit& work);
  Choice first_choice(std::uint32_t sink, double spent) const;

  const Network& network_;
  Shipment shipment_;
  double budget_;
  std::vector<Open> open_;
  std::vector<std::uint32_t> sink_starts_;
  std::vector<double> later_cost_;
  std::vector<Choice> choices_;
  bool nothing_to_send_ = false;

  std::size_t memory_;
  std::vector<State> key_;
  RowSet known_;
  Buffer<std::uint32_t> known_places_;
};

}  // namespace polystate::delivery
