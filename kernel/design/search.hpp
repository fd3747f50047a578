// Branch and bound for the design with the least expected loss, depth first and best bound first.
#pragma once

#include <optional>

#include "term.hpp"

namespace polystate::design {

struct Found {
  std::optional<Picks> picks;
  double loss = kInfinity;
  // No design that is still to be tried has a lower loss. It is infinite unless time ran out.
  double untried = -kInfinity;
};

class Search {
 public:
  // No design costs more than `dearest`.
  Search(Costs costs, Amounts dearest) : costs_(std::move(costs)), dearest_(std::move(dearest)) {}

  const Costs& costs() const { return costs_; }
  std::size_t resources() const { return dearest_.size(); }
  void add(Term term);

  // The design within the limits that has the least loss, if that is at most `worst`. A design
  // replaces another if it is better by the share `gain`; with none, the first that is found
  // stands.
  Found run(const Amounts& limits, double worst, std::optional<double> gain, Budget& budget);

 private:
  // One place's candidates that are worth a try, with their bounds, the most promising last.
  struct Branching {
    Amounts left;
    std::vector<std::pair<double, std::uint32_t>> open;
    std::size_t count = 0;
  };

  void explore(const Amounts& limits, double worst, std::optional<double> gain, Found& found,
               Budget& budget);
  Branching branching(std::size_t place, Amounts left, Picks& picks, double worst, Pacer& pacer);
  double share_evenly(Amounts left, Picks& picks, Pacer& pacer);
  void pass(std::size_t place, const Picks& picks, Pacer& pacer);
  Grid affordable_grid(const Amounts& limits, const Budget& budget) const;
  void tabulate(const Grid& grid, Budget& budget);
  double least_open() const;
  double share_done() const;

  Costs costs_;
  Amounts dearest_;
  std::vector<Term> terms_;
  std::optional<Grid> grid_;
  std::vector<Branching> path_;
  // The tables may take as many steps as the search, so that neither wastes much.
  double effort_ = 2e5;
  std::size_t steps_ = 0;
};

// The rows, in rising order, that no earlier row matches or beats in every column.
Buffer<std::uint32_t> undominated(const double* rows, std::size_t count, std::size_t columns,
                                  Budget& budget);

}  // namespace polystate::design
