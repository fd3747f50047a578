#include "factored.hpp"

#include <algorithm>

namespace polystate::delivery {
namespace {

// The probabilities of an event and of its complement, in some scenarios side by side.
template <std::size_t kLanes>
struct Chances {
  double no[kLanes], yes[kLanes];
};

template <std::size_t kLanes>
Chances<kLanes> chances_of(const Formula& formula, const std::vector<Chances<kLanes>>& inputs,
                           const std::vector<Chances<kLanes>>& parts,
                           Buffer<Chances<kLanes>>& nodes) {
  nodes.resize(std::max(nodes.size(), inputs.size() + formula.choices.size()));
  Chances<kLanes>* const at = nodes.data();
  Chances<kLanes>* next = std::copy(inputs.begin(), inputs.end(), at);
  for (const Choice& choice : formula.choices) {
    if (choice.condition == Formula::kPart) {
      *next++ = parts[choice.high];
      continue;
    }
    const Chances<kLanes>&condition = at[choice.condition], &high = at[choice.high],
          &low = at[choice.low];
    Chances<kLanes> result;
    for (std::size_t i = 0; i < kLanes; ++i) {
      result.no[i] = condition.yes[i] * high.no[i] + condition.no[i] * low.no[i];
      result.yes[i] = condition.yes[i] * high.yes[i] + condition.no[i] * low.yes[i];
    }
    *next++ = result;
  }
  return at[formula.root];
}

template <std::size_t kLanes>
Buffer<double> evaluate_by(const Factored& factored, const double* probabilities,
                           std::size_t scenarios, Budget& budget) {
  std::vector<std::size_t> offsets{0};
  for (std::uint32_t arity : factored.arities) offsets.push_back(offsets.back() + arity);
  std::vector<Buffer<Chances<kLanes>>> nodes(budget.threads(), Buffer<Chances<kLanes>>(budget));
  Buffer<double> result(2 * scenarios, 0, budget);
  for (std::size_t first = 0; first < scenarios; first += kLanes) {
    const std::size_t lanes = std::min(kLanes, scenarios - first);
    std::vector<Chances<kLanes>> inputs(Formula::kFirstLiteral + factored.literals.size());
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      inputs[Formula::kFailure].no[lane] = inputs[Formula::kSuccess].yes[lane] = 1;
      Chances<kLanes>* input = &inputs[Formula::kFirstLiteral];
      for (const auto& [column, known, state] : factored.literals) {
        double no = 0, yes = 0;
        for (std::uint32_t at = known; at < factored.arities[column]; ++at) {
          (at < state ? no : yes) +=
              probabilities[(offsets[column] + at) * scenarios + first + lane];
        }
        input->no[lane] = yes > 0 ? no / (no + yes) : 1;
        input++->yes[lane] = yes > 0 ? yes / (no + yes) : 0;
      }
    }
    std::vector<Chances<kLanes>> parts(factored.parts.size());
    budget.for_each_task(parts.size(), [&](std::size_t part, unsigned worker) {
      budget.check();
      parts[part] = chances_of(factored.parts[part], inputs, {}, nodes[worker]);
    });
    const Chances<kLanes> whole = chances_of(factored.top, inputs, parts, nodes[0]);
    std::copy_n(whole.no, lanes, &result[first]);
    std::copy_n(whole.yes, lanes, &result[scenarios + first]);
  }
  return result;
}

}  // namespace

std::size_t Factored::size() const {
  std::size_t total = top.choices.size();
  for (const Formula& part : parts) total += part.choices.size();
  return total;
}

Buffer<double> Factored::evaluate(const double* probabilities, std::size_t scenarios,
                                  Budget& budget) const {
  if (scenarios == 1) return evaluate_by<1>(*this, probabilities, scenarios, budget);
  return evaluate_by<4>(*this, probabilities, scenarios, budget);
}

}  // namespace polystate::delivery
