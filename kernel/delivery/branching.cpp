#include "branching.hpp"

#include <cmath>
#include <utility>

namespace polystate::delivery {
namespace {

constexpr double kMargin = 1 + 1e-10;
constexpr double kWhole = 1e-6;
constexpr std::size_t kNoRow = std::numeric_limits<std::size_t>::max();

}  // namespace

BranchAndBound::BranchAndBound(const Network& network, const Budget& budget)
    : network_(network), shipment_(network), packing_(budget), changes_(budget) {}

void BranchAndBound::start(const State* state, StepLimit& work) {
  shipment_.reset(state);
  box_.clear();
  changes_.clear();
  at_root_ = true;
  for (std::uint32_t index = 0; index < network_.routes.size(); ++index) {
    work.spend(network_.routes[index].resources.size());
    const Units most = shipment_.most_arriving(index, kMostUnits);
    if (most > 0) box_.push_back({index, 0, most});
  }
}

Outcome BranchAndBound::next(StepLimit& work) {
  while (at_root_ || !changes_.empty()) {
    if (work.spent()) return Outcome::kPaused;
    if (!std::exchange(at_root_, false)) {
      const Change change = changes_.back();
      changes_.pop_back();
      box_[change.place] = change.range;
      if (!change.to_visit) continue;
    }
    if (!measure(work) || !relax(work)) continue;
    if (round(work)) return Outcome::kFound;
    branch();
  }
  return Outcome::kExhausted;
}

// Two lines lie below the units sent: arrivals over the yield, and arrivals plus the units that
// are lost at the low end, since losses never fall. The second is exact while they do not rise.
BranchAndBound::Line BranchAndBound::line(const Range& range) const {
  const Route& route = network_.routes[range.route];
  const Line by_yield{range.low * route.sent_per_arrival(), route.sent_per_arrival()};
  const Line by_losses{static_cast<double>(route.to_send(range.low)), 1};
  const double half = (range.high - range.low) / 2.0;
  return by_losses.base + half >= by_yield.base + by_yield.slope * half ? by_losses : by_yield;
}

// Finds what the box puts on each resource. False if even its low corner is too much.
bool BranchAndBound::measure(StepLimit& work) {
  uses_.assign(network_.resources.size(), Use{0, 0, 0, 0, kNoRow});
  wanted_ = network_.demands;
  lines_.clear();
  free_.clear();
  work.spend(uses_.size() + 1);
  for (const Range& range : box_) {
    const Route& route = network_.routes[range.route];
    work.spend(route.resources.size());
    if (range.low < range.high) free_.push_back(lines_.size());
    lines_.push_back(line(range));
    if ((wanted_[route.sink] -= range.low) < 0) return false;
    const Units least = route.to_send(range.low), most = route.to_send(range.high);
    for (std::uint32_t resource : route.resources) {
      Use& use = uses_[resource];
      if ((use.least += least) > shipment_.capacities()[resource]) return false;
      use.most = std::min(use.most + most, shipment_.capacities()[resource] + 1);
      use.base += lines_.back().base;
    }
  }
  return true;
}

// False if no fractional amounts in the box meet the demands.
bool BranchAndBound::relax(StepLimit& work) {
  const std::size_t sinks = wanted_.size(), budget_row = sinks;
  std::size_t rows = sinks + 1;
  double money = static_cast<double>(network_.budget) * kMargin;
  Money least_cost = 0;
  for (std::size_t i = 0; i < uses_.size(); ++i) {
    Use& use = uses_[i];
    if (use.most > shipment_.capacities()[i]) {
      use.row = rows++;
      use.most = shipment_.capacities()[i];
    }
    const Money cost = network_.resources[i].cost;
    if (cost == 0) continue;
    // A load is at least what it is at the low corner, and at least what it is before rounding.
    const Units load = shipment_.load(use.least);
    const bool flat = load >= network_.unit_load() * (use.base + use.most) / 2;
    use.price = flat ? 0 : static_cast<double>(cost) * network_.unit_load();
    money -= flat ? static_cast<double>(cost * load) : use.price * use.base;
    least_cost += cost * load;
  }
  if (least_cost > network_.budget) return false;

  packing_.reset(rows, free_.size());
  double wanted = 0, dearest = 1;
  for (std::size_t sink = 0; sink < sinks; ++sink) wanted += packing_.limit(sink) = wanted_[sink];
  for (std::size_t i = 0; i < uses_.size(); ++i) {
    if (uses_[i].row == kNoRow) continue;
    packing_.limit(uses_[i].row) = shipment_.capacities()[i] * kMargin - uses_[i].base;
  }
  for (std::size_t column = 0; column < free_.size(); ++column) {
    const Range& range = box_[free_[column]];
    const Route& route = network_.routes[range.route];
    const double slope = lines_[free_[column]].slope;
    packing_.range(column) = range.high - range.low;
    packing_.entry(route.sink, column) = 1;
    for (std::uint32_t resource : route.resources) {
      const Use& use = uses_[resource];
      if (use.row != kNoRow) packing_.entry(use.row, column) = slope;
      packing_.entry(budget_row, column) += use.price * slope;
    }
    dearest = std::max(dearest, packing_.entry(budget_row, column));
  }
  for (std::size_t j = 0; j < free_.size(); ++j) packing_.entry(budget_row, j) /= dearest;
  packing_.limit(budget_row) = std::max(0.0, money) / dearest;
  if (packing_.solve(work) < wanted) return false;

  relaxed_.clear();
  for (const Range& range : box_) relaxed_.push_back(range.low);
  for (std::size_t j = 0; j < free_.size(); ++j) relaxed_[free_[j]] += packing_.solution()[j];
  return true;
}

// Ships the whole part of the fractional amounts, then fills up wherever there is room.
bool BranchAndBound::round(StepLimit& work) {
  shipment_.clear();
  wanted_ = network_.demands;
  for (const bool filling : {false, true}) {
    for (std::size_t place = 0; place < box_.size(); ++place) {
      const std::uint32_t index = box_[place].route;
      const Route& route = network_.routes[index];
      Units& wanted = wanted_[route.sink];
      const Units more = filling ? wanted : static_cast<Units>(relaxed_[place] + kWhole);
      if (more == 0 || wanted == 0) continue;
      work.spend(route.resources.size());
      const Units sent = shipment_.sent()[index], before = route.arriving(sent);
      const Units after = shipment_.most_arriving(index, before + std::min(more, wanted));
      shipment_.send(index, route.to_send(after) - sent);
      wanted -= after - before;
    }
  }
  return std::all_of(wanted_.begin(), wanted_.end(), [](Units wanted) { return wanted == 0; });
}

// Mends the worst fault of the fractional amounts: losses that the line misses, else a fraction.
// If they have neither, the rounding of loads broke the budget, and a route in use is fixed.
void BranchAndBound::branch() {
  std::size_t chosen = 0;
  std::pair<int, double> worst{-1, 0};
  for (std::size_t place : free_) {
    const Range& range = box_[place];
    const double amount = relaxed_[place];
    const Units whole = std::clamp<Units>(std::ceil(amount - kWhole), range.low, range.high);
    const Line& line = lines_[place];
    const double missed = network_.routes[range.route].to_send(whole) -
                          (line.base + line.slope * (whole - range.low));
    const double fraction = std::abs(amount - std::round(amount));
    const std::pair<int, double> fault = missed > kWhole     ? std::pair(2, missed)
                                         : fraction > kWhole ? std::pair(1, fraction)
                                                             : std::pair(0, amount - range.low);
    if (fault > worst) {
      worst = fault;
      chosen = place;
    }
  }
  if (free_.empty()) return;
  const Range& range = box_[chosen];
  const Route& route = network_.routes[range.route];
  const Units whole =
      std::clamp<Units>(std::ceil(relaxed_[chosen] - kWhole), range.low, range.high);
  Units first = whole, last = worst.first == 1 ? range.high : whole;
  if (const Units lost = route.to_send(whole) - whole; worst.first == 2 && lost > 0) {
    // The amounts that lose just as many units.
    auto most_losing = [&](Units units) {
      const Int128 amount = Int128{units} * route.intact / (route.sent - route.intact);
      return static_cast<Units>(std::min<Int128>(amount, range.high));
    };
    first = std::max(range.low, most_losing(lost - 1) + 1);
    last = most_losing(lost);
  }
  if (first == range.low && last == range.high) first = last = whole;
  split(range, first, last);
}

// Visits first … last, then the amounts below, then those above.
void BranchAndBound::split(const Range& range, Units first, Units last) {
  const std::size_t place = &range - box_.data();
  changes_.push_back({place, range, false});
  if (last < range.high) changes_.push_back({place, {range.route, last + 1, range.high}, true});
  if (first > range.low) changes_.push_back({place, {range.route, range.low, first - 1}, true});
  changes_.push_back({place, {range.route, first, last}, true});
}

}  // namespace polystate::delivery
