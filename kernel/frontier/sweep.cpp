#include "sweep.hpp"

#include <cmath>
#include <numeric>
#include <utility>

#include "layer.hpp"
#include "platform.hpp"

namespace polystate::frontier {
namespace {

// Many small terms are summed in runs of this length, so that a large total does not swallow them.
constexpr std::size_t kRun = 2048;
// Masses are fetched from memory this many states before they are needed.
constexpr std::size_t kStatesAhead = 8;

// A layer before some level. Masses have a row for each target and a column for each scenario.
struct Position {
  Level level;
  std::size_t offset;
  Buffer<Word> keys;
  Buffer<double> masses;
};

Position first_position(const Schedule& schedule, std::size_t scenarios, const Budget& budget) {
  Position position{0, 0, schedule.first_key(budget),
                    Buffer<double>(kDecided * scenarios, 0, budget)};
  position.masses.resize((kDecided + 1) * scenarios, 1);
  return position;
}

template <std::size_t Scenarios>
void push(const Buffer<Node>& targets, std::size_t arity, const double* chances,
          std::size_t any_scenarios, const double* from, double* to, Budget& budget) {
  const std::size_t scenarios = Scenarios ? Scenarios : any_scenarios;
  const std::size_t states = targets.size() / arity, decided = kDecided * scenarios;
  std::vector<double> totals(from, from + decided);
  Pacer pacer(budget);
  for (std::size_t first = 0; first < states; first += kRun) {
    for (std::size_t state = first; state < std::min(first + kRun, states); ++state) {
      const double* mass = from + decided + state * scenarios;
      const Node* ahead = &targets[std::min(state + kStatesAhead, states - 1) * arity];
      for (std::size_t value = 0; value < arity; ++value) {
        prefetch(to + ahead[value] * scenarios);
        double* sum = to + targets[state * arity + value] * scenarios;
        for (std::size_t i = 0; i < scenarios; ++i) {
          sum[i] += mass[i] * chances[value * scenarios + i];
        }
      }
    }
    for (std::size_t i = 0; i < decided; ++i) totals[i] += std::exchange(to[i], 0);
    pacer.tick(kRun * arity * scenarios);
  }
  std::copy(totals.begin(), totals.end(), to);
}

// Moves on by one level, and leaves its transitions in the workspace.
void pass(const Schedule& schedule, Position& at, const double* probabilities,
          std::size_t scenarios, Workspace& workspace, Budget& budget) {
  const Extent& extent = schedule.levels()[at.level];
  advance(schedule, at.level, at.keys, workspace, budget);
  if (scenarios > 0) {
    Buffer<double>& masses = workspace.masses;
    const std::size_t size = (kDecided + at.keys.size() / extent.words_after) * scenarios;
    std::fill_n(room(masses, size, budget), size, 0);
    masses.resize(size);
    (scenarios == 1 ? push<1> : push<0>)(workspace.targets, extent.arity,
                                         probabilities + at.offset * scenarios, scenarios,
                                         at.masses.data(), masses.data(), budget);
    at.masses.swap(masses);
  }
  ++at.level;
  at.offset += extent.arity;
}

// The share of the work that is done before each level.
std::vector<double> shares(const Schedule& schedule) {
  std::vector<double> done{0};
  for (const Extent& extent : schedule.levels()) {
    done.push_back(done.back() + extent.states * extent.arity);
  }
  const double total = done.back();
  for (double& share : done) share /= total;
  return done;
}

// The outcome of each target of the last level, and the grades of a graded schedule's outcomes.
struct Ending {
  std::vector<Node> outcomes{kFailed, kSucceeded};
  std::vector<std::vector<Word>> grades;
  Node count = kDecided;
};

Ending ending(const Schedule& schedule, const Buffer<Word>& keys) {
  if (!schedule.graded()) return {};
  const std::size_t words = schedule.levels().back().words_after;
  Ending end{std::vector<Node>(kDecided + keys.size() / words), {}, Node(keys.size() / words)};
  auto key = [&](Node state) { return keys.begin() + state * words; };
  auto digits = [&](Node state) { return std::make_reverse_iterator(key(state + 1)); };
  std::vector<Node> order(end.count);
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.begin(), order.end(), [&](Node a, Node b) {
    return std::lexicographical_compare(digits(b), digits(b) + words, digits(a), digits(a) + words);
  });
  for (Node state : order) {
    end.outcomes[kDecided + state] = end.grades.size();
    end.grades.emplace_back(key(state), key(state + 1));
  }
  return end;
}

Diagram reduced(const Schedule& schedule, std::vector<Buffer<Node>> layers, const Ending& end,
                Budget& budget) {
  // A graded schedule decides nothing before its last level, so its other targets are all states.
  for (std::size_t level = 0; schedule.graded() && level + 1 < layers.size(); ++level) {
    for (Node& target : layers[level]) target += end.count - kDecided;
    budget.check();
  }
  for (Node& target : layers.back()) target = end.outcomes[target];
  Arities arities;
  for (const Extent& extent : schedule.levels()) arities.push_back(extent.arity);
  return reduce_layers(arities, end.count, end.count, std::move(layers), budget);
}

// From the expectations of a level's targets, those of its states and of its variable's.
Buffer<double> pull(const Passed& passed, std::size_t arity, const double* chances,
                    const Buffer<double>& below, double* given, Budget& budget) {
  const Buffer<double>& masses = passed.masses;
  Buffer<double> expected(masses.size(), 0, budget);
  std::copy_n(below.begin(), kDecided, expected.begin());
  std::fill_n(given, arity,
              masses[kFailed] * below[kFailed] + masses[kSucceeded] * below[kSucceeded]);
  std::vector<double> sums(arity);
  Pacer pacer(budget);
  const Node* target = passed.targets.data();
  for (std::size_t first = kDecided; first < masses.size(); first += kRun) {
    const std::size_t end = std::min(first + kRun, masses.size());
    for (std::size_t state = first; state < end; ++state, target += arity) {
      for (std::size_t value = 0; value < arity; ++value) {
        expected[state] += chances[value] * below[target[value]];
        sums[value] += masses[state] * below[target[value]];
      }
    }
    for (std::size_t value = 0; value < arity; ++value)
      given[value] += std::exchange(sums[value], 0);
    pacer.tick(kRun * arity);
  }
  return expected;
}

}  // namespace

Swept sweep(const Schedule& schedule, const double* probabilities, std::size_t scenarios,
            double keep, Budget& budget) {
  Swept swept{Buffer<double>(budget), {}, {}, {}};
  const std::vector<double> done = shares(schedule);
  const Account& account = *budget.account();
  Position at = first_position(schedule, scenarios, budget);
  Workspace workspace(budget);
  std::vector<Buffer<Node>> layers;
  for (const Extent& extent : schedule.levels()) {
    budget.set_progress(done[at.level]);
    const std::size_t states = at.keys.size() / extent.words_before;
    keep -= static_cast<double>(states * extent.arity * sizeof(Node));
    const bool crowded = account.used() + bytes_to_advance(extent, states) > account.limit();
    if (crowded && std::isfinite(keep)) keep = -1;
    if (keep < 0) layers.clear();
    pass(schedule, at, probabilities, scenarios, workspace, budget);
    if (keep >= 0) layers.push_back(workspace.targets);
    swept.sizes.push_back(at.keys.size() / extent.words_after);
  }
  workspace = Workspace(budget);
  Ending end = ending(schedule, at.keys);
  swept.probabilities.assign(end.count * scenarios, 0);
  for (std::size_t target = 0; target < end.outcomes.size(); ++target) {
    for (std::size_t i = 0; i < scenarios; ++i) {
      swept.probabilities[end.outcomes[target] * scenarios + i] +=
          at.masses[target * scenarios + i];
    }
  }
  if (keep >= 0) swept.diagram = reduced(schedule, std::move(layers), end, budget);
  swept.grades = std::move(end.grades);
  budget.set_progress(-1);
  return swept;
}

std::array<double, 3> sweep_truncated(const Schedule& schedule, const double* probabilities,
                                      std::size_t most, Budget& budget) {
  Position at = first_position(schedule, 1, budget);
  Workspace workspace(budget);
  Buffer<double> ranked(budget);
  double undecided = 0;
  for (const Extent& extent : schedule.levels()) {
    pass(schedule, at, probabilities, 1, workspace, budget);
    const std::size_t states = at.masses.size() - kDecided, words = extent.words_after;
    if (states <= most) continue;
    double* masses = &at.masses[kDecided];
    ranked.assign(masses, masses + states);
    std::nth_element(ranked.begin(), ranked.begin() + most, ranked.end(), std::greater<>());
    std::size_t kept = 0;
    double dropped = 0;
    for (std::size_t state = 0; state < states; ++state) {
      if (masses[state] > ranked[most]) {
        for (std::size_t i = 0; i < words; ++i)
          at.keys[kept * words + i] = at.keys[state * words + i];
        masses[kept++] = masses[state];
      } else {
        dropped += masses[state];
      }
      if (state % kRun == 0) undecided += std::exchange(dropped, 0);
    }
    undecided += dropped;
    at.keys.resize(kept * words);
    at.masses.resize(kDecided + kept);
  }
  return {at.masses[kFailed], at.masses[kSucceeded], undecided};
}

void sweep_back(const Schedule& schedule, const double* probabilities, double keep, bool with_keys,
                const std::function<void(const Buffer<Word>&)>& turn,
                const std::function<void(const Passed&)>& visit, Budget& budget) {
  const std::vector<double> done = shares(schedule);
  const Level depth = schedule.levels().size();
  Position at = first_position(schedule, 1, budget);
  std::vector<Position> checkpoints{at};
  std::vector<Passed> segment;
  Workspace workspace(budget);
  auto record = [&] {
    segment.push_back({at.level, at.offset, with_keys ? at.keys : Buffer<Word>(budget), at.masses,
                       Buffer<Node>(budget)});
    Passed& passed = segment.back();
    pass(schedule, at, probabilities, 1, workspace, budget);
    passed.targets = workspace.targets;
    return passed.keys.size() * sizeof(Word) + passed.masses.size() * sizeof(double) +
           passed.targets.size() * sizeof(Node);
  };
  for (double held = 0; at.level < depth; held += record()) {
    budget.set_progress(done[at.level] / 2);
    if (held <= keep) continue;
    segment.clear();
    checkpoints.push_back(at);
    held = 0;
  }
  checkpoints.pop_back();

  turn(at.keys);
  for (Level level = depth; level > 0; --level) {
    budget.set_progress(1 - done[level] / 2);
    if (segment.empty()) {
      at = std::move(checkpoints.back());
      checkpoints.pop_back();
      while (at.level < level) record();
    }
    visit(segment.back());
    segment.pop_back();
  }
  budget.set_progress(-1);
}

Buffer<double> sweep_conditionals(const Schedule& schedule, const double* probabilities,
                                  const std::vector<double>& weights, double keep, Budget& budget) {
  Buffer<double> expected(budget), result(budget);
  for (const Extent& extent : schedule.levels()) result.insert(result.end(), extent.arity, 0);
  auto turn = [&](const Buffer<Word>& keys) {
    const Ending end = ending(schedule, keys);
    if (weights.size() != end.count) throw std::invalid_argument("one weight to an outcome");
    for (Node outcome : end.outcomes) expected.push_back(weights[outcome]);
  };
  auto visit = [&](const Passed& passed) {
    expected = pull(passed, schedule.levels()[passed.level].arity, probabilities + passed.offset,
                    expected, result.data() + passed.offset, budget);
  };
  sweep_back(schedule, probabilities, keep, false, turn, visit, budget);
  return result;
}

}  // namespace polystate::frontier
