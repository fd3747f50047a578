#include "search.hpp"

#include <cmath>
#include <functional>
#include <string_view>

namespace polystate::design {
namespace {

constexpr double kMostTableBytes = 1e9;
// The fixed cost of a bound, beside the steps that it takes in the layers.
constexpr std::size_t kStepsToABound = 20;

void subtract(const Amounts& from, const Amounts& costs, Amounts& left) {
  for (std::size_t k = 0; k < from.size(); ++k) left[k] = from[k] - costs[k];
}

}  // namespace

void Search::add(Term term) {
  terms_.push_back(std::move(term));
  grid_.reset();
}

Found Search::run(const Amounts& limits, double worst, std::optional<double> gain, Budget& budget) {
  Found found;
  path_.clear();
  try {
    explore(limits, std::min(worst, std::numeric_limits<double>::max()), gain, found, budget);
    found.untried = kInfinity;
  } catch (const LimitReached& limit) {
    if (std::string_view(limit.kind) != "time") throw;
    if (!path_.empty()) found.untried = std::max(found.untried, least_open());
  }
  return found;
}

void Search::explore(const Amounts& limits, double worst, std::optional<double> gain, Found& found,
                     Budget& budget) {
  if (!grid_ || !fits(limits, grid_->limits())) tabulate(affordable_grid(limits, budget), budget);
  Pacer pacer(budget);
  Picks picks(costs_.size());
  const auto keep = [&](double loss) {
    found.picks = picks;
    found.loss = loss;
    worst = std::nextafter(loss - gain.value_or(0) * std::abs(loss), -kInfinity);
  };
  path_.push_back(branching(0, limits, picks, worst, pacer));
  while (!path_.empty()) {
    const std::size_t place = path_.size() - 1;
    auto& open = path_[place].open;
    if (open.empty() || open.back().first > worst) {
      path_.pop_back();
      continue;
    }
    picks[place] = open.back().second;
    if (place + 1 == costs_.size()) {
      keep(open.back().first);
      if (!gain) return;
      continue;
    }
    if (steps_ > effort_) {
      steps_ = 0;
      effort_ *= 4;
      if (const Grid grid = affordable_grid(limits, budget); grid.is_finer_than(*grid_)) {
        tabulate(grid, budget);
        found.untried = std::max(found.untried, least_open());
        path_.clear();
        if (const double loss = share_evenly(limits, picks, pacer); loss <= worst) {
          keep(loss);
          if (!gain) return;
        }
        path_.push_back(branching(0, limits, picks, worst, pacer));
        continue;
      }
    }
    pass(place, picks, pacer);
    Amounts left(resources());
    subtract(path_[place].left, costs_[place][picks[place]], left);
    // A candidate stays open until its own are, in case time runs out in between.
    Branching next = branching(place + 1, std::move(left), picks, worst, pacer);
    open.pop_back();
    path_.push_back(std::move(next));
    budget.set_progress(share_done());
  }
}

// A coarse grid makes many later places look cheap, so the search begins by overspending on the
// first. A design in which none takes more than its share is far better to show at a time limit.
double Search::share_evenly(Amounts left, Picks& picks, Pacer& pacer) {
  for (std::size_t place = 0;; ++place) {
    const auto sharing = static_cast<double>(costs_.size() - place);
    const auto is_modest = [&](const auto& option) {
      const Amounts& cost = costs_[place][option.second];
      return std::equal(cost.begin(), cost.end(), left.begin(), [&](Amount own, Amount all) {
        return own.rounded() * sharing <= all.rounded();
      });
    };
    const auto open = branching(place, left, picks, kInfinity, pacer).open;
    const auto best = std::find_if(open.rbegin(), open.rend(), is_modest);
    if (best == open.rend()) return kInfinity;
    picks[place] = best->second;
    if (sharing == 1) return best->first;
    pass(place, picks, pacer);
    subtract(left, costs_[place][best->second], left);
  }
}

void Search::pass(std::size_t place, const Picks& picks, Pacer& pacer) {
  for (Term& term : terms_) {
    std::size_t steps = 0;
    term.pass(place, picks, steps);
    steps_ += steps;
    pacer.tick(steps);
  }
}

Search::Branching Search::branching(std::size_t place, Amounts left, Picks& picks, double worst,
                                    Pacer& pacer) {
  Branching made{std::move(left), {}};
  Amounts after(resources());
  for (std::uint32_t candidate = 0; candidate < costs_[place].size(); ++candidate) {
    if (!fits(costs_[place][candidate], made.left)) continue;
    subtract(made.left, costs_[place][candidate], after);
    picks[place] = candidate;
    const std::size_t cell = grid_->cell(after);
    double bound = 0;
    for (Term& term : terms_) {
      std::size_t steps = kStepsToABound;
      bound += term.bound(place, picks, cell, steps);
      steps_ += steps;
      pacer.tick(steps);
    }
    if (bound <= worst) made.open.emplace_back(bound, candidate);
  }
  std::sort(made.open.begin(), made.open.end(), std::greater<>());
  made.count = made.open.size();
  return made;
}

Grid Search::affordable_grid(const Amounts& limits, const Budget& budget) const {
  double steps = 1, bytes = 1;
  for (const Term& term : terms_) {
    steps += term.steps_to_a_cell(costs_);
    bytes += term.bytes_to_a_cell();
  }
  const Account& account = *budget.account();
  const double room = (static_cast<double>(account.limit()) - account.used()) / 2;
  return Grid(limits, dearest_, std::min(effort_ / steps, std::min(room, kMostTableBytes) / bytes));
}

void Search::tabulate(const Grid& grid, Budget& budget) {
  grid_.reset();
  for (Term& term : terms_) term.tabulate(costs_, grid, budget);
  grid_ = grid;
}

double Search::least_open() const {
  double least = std::numeric_limits<double>::max();
  for (const Branching& branching : path_) {
    if (!branching.open.empty()) least = std::min(least, branching.open.back().first);
  }
  return least;
}

double Search::share_done() const {
  double done = 0, share = 1;
  for (std::size_t place = 0; place + 1 < path_.size() && share > 1e-3; ++place) {
    share /= static_cast<double>(path_[place].count);
    done += share * static_cast<double>(path_[place].count - path_[place].open.size() - 1);
  }
  return done;
}

Buffer<std::uint32_t> undominated(const double* rows, std::size_t count, std::size_t columns,
                                  Budget& budget) {
  Pacer pacer(budget);
  Buffer<std::uint32_t> kept(budget);
  for (std::uint32_t index = 0; index < count; ++index) {
    const double* row = rows + index * columns;
    const auto beats = [&](std::uint32_t other) {
      return std::equal(row, row + columns, rows + other * columns, std::greater_equal<>());
    };
    if (std::none_of(kept.rbegin(), kept.rend(), beats)) kept.push_back(index);
    pacer.tick(kept.size());
  }
  return kept;
}

}  // namespace polystate::design
