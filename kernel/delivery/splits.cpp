#include "splits.hpp"

namespace polystate::delivery {
namespace {

// Bounds on cost are doubles, so they prune only beyond their rounding error.
constexpr double kCostMargin = 1 + 1e-9;

bool fits_keys(const Network& network) {
  Units largest = static_cast<Units>(network.demands.size());
  for (Units demand : network.demands) largest = std::max(largest, demand);
  for (const Resource& resource : network.resources) {
    largest = std::max(largest, resource.capacities.back());
  }
  return largest <= std::numeric_limits<State>::max();
}

}  // namespace

SplitSearch::SplitSearch(const Network& network, std::size_t memory, const Budget& budget)
    : network_(network),
      shipment_(network),
      budget_(static_cast<double>(network.budget) * kCostMargin),
      later_cost_(network.demands.size()),
      memory_(fits_keys(network) ? memory : 0),
      key_(network.resources.size() + 2),
      known_(budget),
      known_places_(budget) {}

void SplitSearch::start(const State* state, StepLimit& work) {
  const std::size_t sinks = network_.demands.size();
  shipment_.reset(state);
  choices_.clear();
  open_.clear();
  sink_starts_.assign(sinks + 1, 0);
  nothing_to_send_ = sinks == 0;
  for (std::uint32_t index = 0; index < network_.routes.size(); ++index) {
    const Route& route = network_.routes[index];
    work.spend(route.resources.size());
    if (const Units most = shipment_.most_arriving(index, route.most)) {
      open_.push_back({index, most, 0, route.price * route.sent_per_arrival()});
      ++sink_starts_[route.sink + 1];
    }
  }
  for (std::size_t sink = 0; sink < sinks; ++sink) sink_starts_[sink + 1] += sink_starts_[sink];
  double cost = 0;
  for (std::size_t sink = sinks; sink-- > 0;) {
    const Units demand = network_.demands[sink];
    Units supply = 0;
    double price = std::numeric_limits<double>::infinity();
    for (std::size_t place = sink_starts_[sink + 1]; place-- > sink_starts_[sink];) {
      open_[place].later_supply = supply;
      open_[place].price = price = std::min(price, open_[place].price);
      supply = std::min(demand, supply + open_[place].most);
    }
    if (supply < demand) return;
    later_cost_[sink] = cost;
    cost += price * demand;
  }
  if (sinks > 0) choices_.push_back(first_choice(0, 0));
}

SplitSearch::Choice SplitSearch::first_choice(std::uint32_t sink, double spent) const {
  return {sink, sink_starts_[sink], sink_starts_[sink + 1], network_.demands[sink], spent};
}

bool SplitSearch::hopeless(const Choice& choice) const {
  if (choice.place >= choice.stop) return true;
  const Open& open = open_[choice.place];
  return open.most + open.later_supply < choice.wanted ||
         choice.spent + open.price * choice.wanted + later_cost_[choice.sink] > budget_;
}

// Equal flows have equal futures, so only routes that were not tried from them are left to try.
bool SplitSearch::skips_known(Choice& choice, StepLimit& work) {
  if (known_.bytes() >= memory_) return false;
  work.spend(key_.size());
  key_[0] = static_cast<State>(choice.sink);
  key_[1] = static_cast<State>(choice.wanted);
  std::copy(shipment_.flows().begin(), shipment_.flows().end(), key_.begin() + 2);
  const auto [number, is_new] = known_.insert(key_);
  if (is_new) known_places_.push_back(choice.stop);
  choice.stop = known_places_[number];
  known_places_[number] = std::min(choice.stop, choice.place);
  return choice.place >= choice.stop;
}

Outcome SplitSearch::next(StepLimit& work) {
  if (std::exchange(nothing_to_send_, false)) return Outcome::kFound;
  while (!choices_.empty()) {
    if (work.spent()) return Outcome::kPaused;
    Choice& choice = choices_.back();
    const Open& open = open_[choice.place];
    const Route& route = network_.routes[open.route];
    work.spend(route.resources.size());
    choice.arrived = choice.arrived > 0 ? choice.arrived - 1
                                        : shipment_.most_arriving(open.route, choice.wanted);
    if (choice.arrived == 0 || choice.arrived + open.later_supply < choice.wanted) {
      if (choice.sent > 0) shipment_.send(open.route, -choice.sent);
      choice.arrived = choice.sent = 0;
      ++choice.place;
      if (hopeless(choice)) choices_.pop_back();
      continue;
    }
    const Units sent = route.to_send(choice.arrived);
    shipment_.send(open.route, sent - std::exchange(choice.sent, sent));
    const double spent = choice.spent + route.price * sent;
    const Units wanted = choice.wanted - choice.arrived;
    if (wanted == 0 && choice.sink + 1 == network_.demands.size()) return Outcome::kFound;
    Choice following = wanted == 0 ? first_choice(choice.sink + 1, spent)
                                   : Choice{choice.sink, choice.place + 1,
                                            sink_starts_[choice.sink + 1], wanted, spent};
    if (!hopeless(following) && !skips_known(following, work)) choices_.push_back(following);
  }
  return Outcome::kExhausted;
}

}  // namespace polystate::delivery
