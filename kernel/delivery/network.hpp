// A delivery network in whole numbers: routes, and the resources that they use.
#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>
#include <vector>

#include "diagram.hpp"
#include "platform.hpp"

namespace polystate::delivery {

using State = std::uint16_t;
using Units = std::int64_t;
using Money = Int128;

// No amount of goods is larger, so a double holds each one exactly.
constexpr Units kMostUnits = Units{1} << 44;
constexpr std::uint32_t kNoComponent = std::numeric_limits<std::uint32_t>::max();

// count · above / below, rounded down or up. The result must fit.
inline Units scaled(Units count, Units above, Units below, bool up) {
  const Int128 product = Int128{count} * above + (up ? below - 1 : 0);
  if (product >> 63) return static_cast<Units>(product / below);
  return static_cast<Units>(product) / below;
}

// An arc, a node's limit or a source's production.
struct Resource {
  std::uint32_t component;
  // The units that may pass in each state of the component, never falling; one if it has none.
  std::vector<Units> capacities;
  Money cost;

  Units capacity(const State* states) const {
    return capacities[component == kNoComponent ? 0 : states[component]];
  }
};

// Of every `sent` units, `intact` arrive. At most `most` need ever arrive this way.
struct Route {
  std::vector<std::uint32_t> resources;
  std::uint32_t sink;
  Units intact;
  Units sent;
  Units most;
  // What a unit sent costs if loads are not rounded up.
  double price = 0;

  Units arriving(Units units) const { return scaled(units, intact, sent, false); }
  Units to_send(Units arrived) const { return scaled(arrived, sent, intact, true); }
  double sent_per_arrival() const { return static_cast<double>(sent) / intact; }
};

// Immutable, so threads may share it. Demands are above 0. With no budget, all costs are 0.
struct Network {
  Arities arities;
  std::vector<Resource> resources;
  // By sink, and within a sink by the price of a unit that arrives.
  std::vector<Route> routes;
  std::vector<Units> demands;
  // So many `units` take up so much `room`.
  Units room;
  Units units;
  Money budget;

  Units load(Units flow) const { return scaled(flow, room, units, true); }
  double unit_load() const { return static_cast<double>(room) / units; }

  std::vector<State> best_state() const {
    std::vector<State> state;
    for (std::uint32_t arity : arities) state.push_back(static_cast<State>(arity - 1));
    return state;
  }
};

// The steps that a search may take before it pauses. Counting steps, not time, keeps runs alike.
class StepLimit {
 public:
  StepLimit(double steps, Pacer& pacer) : left_(steps), pacer_(pacer) {}
  void spend(std::size_t steps) {
    left_ -= static_cast<double>(steps);
    pacer_.tick(steps);
  }
  bool spent() const { return left_ <= 0; }
  double left() const { return left_; }

  // Runs search(part) on at most so many of the steps that are left.
  template <class Search>
  auto lend(double steps, Search&& search) {
    steps = std::min(steps, left_);
    StepLimit part(steps, pacer_);
    const auto result = search(part);
    left_ -= steps - part.left_;
    return result;
  }

 private:
  double left_;
  Pacer& pacer_;
};

enum class Outcome { kFound, kExhausted, kPaused };

}  // namespace polystate::delivery
