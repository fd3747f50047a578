// One addend of a design's expected loss: a diagram under one set of probabilities.
#pragma once

#include <limits>

#include "grid.hpp"
#include "layers.hpp"

namespace polystate::design {

constexpr double kInfinity = std::numeric_limits<double>::infinity();
// Stands for the place of a component that no choice changes.
constexpr int kFixed = -1;

// What each candidate of each place costs. Places are decided in this order.
using Costs = std::vector<std::vector<Amounts>>;
// A candidate for each place.
using Picks = std::vector<std::uint32_t>;

// Holds the probability of each node for the places decided so far, and a table that bounds the
// loss still to come: for each node and each budget left, the least that could be reached if later
// choices might depend on the node.
class Term {
 public:
  // For each level: its place, and the probability of each state under each of its candidates.
  Term(std::shared_ptr<const Layers> layers, const std::vector<int>& places,
       const std::vector<const double*>& probabilities, const double* losses, const Costs& costs,
       Budget& budget);

  // What `tabulate` takes for each cell of a grid.
  double steps_to_a_cell(const Costs& costs) const;
  double bytes_to_a_cell() const;
  void tabulate(const Costs& costs, const Grid& grid, Budget& budget);

  // A bound on the loss under the picks up to this place, with this cell of the grid left. At the
  // last place it is the loss itself. The earlier places must have been passed.
  double bound(std::size_t place, const Picks& picks, std::size_t cell, std::size_t& steps);
  // Moves the probability on to the next place.
  void pass(std::size_t place, const Picks& picks, std::size_t& steps);

 private:
  // The layers that can be passed once a place is decided. From `fixed` on, no choice matters.
  struct Stretch {
    std::size_t begin, fixed, end;
    Buffer<double> mass, table;
  };

  Chances chances(std::size_t layer, std::size_t candidate) const {
    const std::size_t* ends = &row_starts_[first_rows_[layer] + candidate];
    return {chances_.data() + ends[0], chances_.data() + ends[1]};
  }
  const double* pushed(const double* mass, std::size_t begin, std::size_t end, const Picks& picks,
                       std::size_t& steps);
  Buffer<double> pulled(const Buffer<double>& losses, std::size_t begin, std::size_t end, int place,
                        std::size_t candidate, const Costs& costs, Budget& budget) const;

  std::shared_ptr<const Layers> layers_;
  Buffer<int> places_;
  // A row of chances for each candidate of each layer. None is 0, which an infinite loss would
  // spoil.
  Buffer<std::size_t> first_rows_, row_starts_;
  Buffer<Chance> chances_;
  Buffer<double> losses_, scratch_;
  Buffer<Stretch> stretches_;
};

}  // namespace polystate::design
