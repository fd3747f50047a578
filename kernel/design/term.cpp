#include "term.hpp"

#include <numeric>

namespace polystate::design {
namespace {

void keep_least(double* least, const double* others, std::size_t count) {
  for (std::size_t i = 0; i < count; ++i) least[i] = std::min(least[i], others[i]);
}

}  // namespace

Term::Term(std::shared_ptr<const Layers> layers, const std::vector<int>& places,
           const std::vector<const double*>& probabilities, const double* losses,
           const Costs& costs, Budget& budget)
    : layers_(std::move(layers)),
      places_(budget),
      first_rows_(budget),
      row_starts_(1, 0, budget),
      chances_(budget),
      losses_(budget),
      scratch_(budget),
      stretches_(budget) {
  std::size_t widest = 1;
  for (const Layer& layer : layers_->layers) {
    const int place = places[layer.level];
    const std::size_t arity = layers_->arities[layer.level], branches = layer.first_states.size();
    places_.push_back(place);
    first_rows_.push_back(row_starts_.size() - 1);
    const double* row = probabilities[layer.level];
    for (std::size_t rows = place == kFixed ? 1 : costs[place].size(); rows-- > 0; row += arity) {
      for (std::size_t branch = 0; branch < branches; ++branch) {
        const std::size_t end = branch + 1 < branches ? layer.first_states[branch + 1] : arity;
        const double probability =
            std::accumulate(row + layer.first_states[branch], row + end, 0.0);
        if (probability > 0) chances_.push_back({branch, probability});
      }
      row_starts_.push_back(chances_.size());
    }
    widest = std::max(widest, layer.next_width);
  }
  first_rows_.push_back(row_starts_.size() - 1);
  scratch_.resize(2 * widest);

  std::size_t end = 0;
  while (end < places_.size() && places_[end] == kFixed) ++end;
  for (int place = 0; place < static_cast<int>(costs.size()); ++place) {
    const std::size_t begin = end;
    std::size_t fixed = begin;
    for (; end < places_.size() && places_[end] <= place; ++end) {
      if (places_[end] != kFixed) fixed = end + 1;
    }
    Buffer<double> mass(layers_->width(begin), 0.0, budget);
    stretches_.push_back({begin, fixed, end, std::move(mass), Buffer<double>(budget)});
  }

  // What lies above the first place and below the last is the same in every design.
  const double certain = 1;
  std::size_t steps = 0;
  Stretch& first = stretches_.front();
  std::copy_n(pushed(&certain, 0, first.begin, {}, steps), first.mass.size(), first.mass.begin());
  for (Node outcome : layers_->outcomes) losses_.push_back(losses[outcome]);
  losses_ = pulled(losses_, stretches_.back().fixed, end, kFixed, 0, costs, budget);
}

double Term::steps_to_a_cell(const Costs& costs) const {
  double steps = 0;
  for (std::size_t place = 0; place < costs.size(); ++place) {
    const Stretch& stretch = stretches_[place];
    const auto candidates = static_cast<double>(costs[place].size());
    steps += candidates * stretch.mass.size();
    const std::size_t end = place + 1 < costs.size() ? stretch.end : stretch.fixed;
    for (std::size_t layer = stretch.begin; layer < end; ++layer) {
      const std::size_t all = row_starts_[first_rows_[layer + 1]] - row_starts_[first_rows_[layer]];
      const bool repeats = layer < stretch.fixed && places_[layer] != static_cast<int>(place);
      steps += static_cast<double>(all) * layers_->width(layer) * (repeats ? candidates : 1);
    }
  }
  return steps;
}

double Term::bytes_to_a_cell() const {
  std::size_t numbers = 3 * scratch_.size();
  for (const Stretch& stretch : stretches_) numbers += layers_->width(stretch.fixed);
  return static_cast<double>(numbers * sizeof(double));
}

void Term::tabulate(const Costs& costs, const Grid& grid, Budget& budget) {
  const std::size_t cells = grid.cells();
  for (Stretch& stretch : stretches_) stretch.table = Buffer<double>(budget);
  Buffer<double> losses(budget);
  for (double loss : losses_) losses.insert(losses.end(), cells, loss);
  for (std::size_t place = costs.size(); place-- > 0;) {
    Stretch& stretch = stretches_[place];
    const std::size_t width = losses.size() / cells;
    stretch.table.resize(losses.size());
    for (std::size_t node = 0; node < width; ++node) {
      for (std::size_t cell = 0; cell < cells; ++cell) {
        stretch.table[cell * width + node] = losses[node * cells + cell];
      }
    }
    if (place == 0) break;

    Buffer<double> least(stretch.mass.size() * cells, kInfinity, budget);
    for (std::size_t candidate = 0; candidate < costs[place].size(); ++candidate) {
      const Amounts& cost = costs[place][candidate];
      if (!fits(cost, grid.limits())) continue;
      const Buffer<double> own = pulled(losses, stretch.begin, stretch.fixed,
                                        static_cast<int>(place), candidate, costs, budget);
      const std::size_t paid = grid.cell(cost);
      const auto runs = grid.paying(cost);
      for (std::size_t row = 0; row < least.size(); row += cells) {
        for (auto [first, end] : runs) {
          keep_least(&least[row + first], &own[row + first - paid], end - first);
        }
      }
    }
    losses = pulled(least, stretches_[place - 1].fixed, stretch.begin, kFixed, 0, costs, budget);
  }
}

// A layer of a place that was decided earlier takes whichever candidate suits each node.
Buffer<double> Term::pulled(const Buffer<double>& losses, std::size_t begin, std::size_t end,
                            int place, std::size_t candidate, const Costs& costs,
                            Budget& budget) const {
  if (begin == end) return losses;
  const std::size_t cells = losses.size() / layers_->width(end);
  Buffer<double> above(budget), below(budget), other(budget);
  for (std::size_t index = end; index-- > begin;) {
    budget.check();
    const Layer& layer = layers_->layers[index];
    const double* next = index + 1 == end ? losses.data() : below.data();
    const int own = places_[index];
    above.resize(layer.width * cells);
    layer.pull(chances(index, own == place ? candidate : 0), next, above.data(), cells);
    for (std::size_t turn = 1; own != kFixed && own != place && turn < costs[own].size(); ++turn) {
      other.resize(above.size());
      layer.pull(chances(index, turn), next, other.data(), cells);
      keep_least(above.data(), other.data(), above.size());
    }
    std::swap(above, below);
  }
  return below;
}

const double* Term::pushed(const double* mass, std::size_t begin, std::size_t end,
                           const Picks& picks, std::size_t& steps) {
  for (std::size_t index = begin; index < end; ++index) {
    const Layer& layer = layers_->layers[index];
    double* next = scratch_.data() + index % 2 * (scratch_.size() / 2);
    const Chances own = chances(index, places_[index] == kFixed ? 0 : picks[places_[index]]);
    layer.push(own, mass, next);
    steps += layer.width * own.size();
    mass = next;
  }
  return mass;
}

double Term::bound(std::size_t place, const Picks& picks, std::size_t cell, std::size_t& steps) {
  const Stretch& stretch = stretches_[place];
  const std::size_t width = layers_->width(stretch.fixed);
  const double* losses = &stretch.table[cell * width];
  steps += width;
  if (losses[0] == kInfinity) return kInfinity;
  const double* mass = pushed(stretch.mass.data(), stretch.begin, stretch.fixed, picks, steps);
  return std::inner_product(mass, mass + width, losses, 0.0);
}

void Term::pass(std::size_t place, const Picks& picks, std::size_t& steps) {
  const Stretch& stretch = stretches_[place];
  Buffer<double>& next = stretches_[place + 1].mass;
  const double* mass = pushed(stretch.mass.data(), stretch.begin, stretch.end, picks, steps);
  std::copy_n(mass, next.size(), next.begin());
}

}  // namespace polystate::design
