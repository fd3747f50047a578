// The frontier sweep. Probabilities have a row for each state of each level.
#pragma once

#include <array>
#include <functional>
#include <optional>

#include "schedule.hpp"

namespace polystate::frontier {

struct Swept {
  // The probability of each outcome (a row) in each scenario (a column).
  Buffer<double> probabilities;
  // For a graded schedule, each outcome's key.
  std::vector<std::vector<Word>> grades;
  std::optional<Diagram> diagram;
  // The number of states after each level.
  std::vector<std::size_t> sizes;
};

// Pushes the probabilities of some scenarios, or none, through the schedule. The transitions are
// kept and reduced to a diagram if they fit in `keep` bytes; if that is infinite, they must.
Swept sweep(const Schedule& schedule, const double* probabilities, std::size_t scenarios,
            double keep, Budget& budget);

// The probabilities of failure, of success and of what is left undecided in one scenario, if no
// more than the `most` likeliest states of each layer are followed. The schedule is not graded.
std::array<double, 3> sweep_truncated(const Schedule& schedule, const double* probabilities,
                                      std::size_t most, Budget& budget);

// A level as the forward pass met it. `offset` is the row of its variable's first state, and
// `masses` has the probability of each target that led to it.
struct Passed {
  Level level;
  std::size_t offset;
  Buffer<Word> keys;
  Buffer<double> masses;
  Buffer<Node> targets;
};

// Sweeps one scenario, calls `turn` with the last keys, and then visits the levels from the last to
// the first. It holds only so many levels as fit in `keep` bytes, and sweeps the others twice.
void sweep_back(const Schedule& schedule, const double* probabilities, double keep, bool with_keys,
                const std::function<void(const Buffer<Word>&)>& turn,
                const std::function<void(const Passed&)>& visit, Budget& budget);

// For each state of each level, the expectation of weights[outcome] given that state.
Buffer<double> sweep_conditionals(const Schedule& schedule, const double* probabilities,
                                  const std::vector<double>& weights, double keep, Budget& budget);

}  // namespace polystate::frontier
