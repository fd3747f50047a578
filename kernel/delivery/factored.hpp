// The union of some path vectors as a formula of choices, and its probability.
#pragma once

#include "diagram.hpp"

namespace polystate::delivery {

// That a column reaches `state`, once it is known to reach `known`. A vector asks for a run of a
// column's literals from its first, so they can be taken as independent events.
struct Literal {
  std::uint32_t column, known, state;
};

// If `condition` then `high`, else `low`. The condition shares no literal with the other two.
struct Choice {
  Node condition, high, low;
};

// Its nodes are numbered: failure, success, the literals, and then the choices in order.
struct Formula {
  static constexpr Node kFailure = 0, kSuccess = 1, kFirstLiteral = 2;
  // As a condition, it makes the choice stand for part number `high`.
  static constexpr Node kPart = ~Node{0};
  Buffer<Choice> choices;
  Node root;
};

struct Factored {
  Arities arities;
  std::vector<Literal> literals;
  // Threads work on the parts, and only the top refers to them.
  std::vector<Formula> parts;
  Formula top;

  std::size_t size() const;

  // The probabilities of failure and of success (a row) in each scenario (a column), from a row
  // for each state of each column. Nothing is subtracted, so both keep their digits.
  Buffer<double> evaluate(const double* probabilities, std::size_t scenarios, Budget& budget) const;
};

}  // namespace polystate::delivery
