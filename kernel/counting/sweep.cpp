#include "counting/sweep.hpp"

#include <cmath>
#include <numeric>

#include "counting/arithmetic.hpp"
#include "platform.hpp"

namespace polystate::counting {
namespace {

constexpr std::size_t kCellsToShare = std::size_t{1} << 17;
constexpr std::size_t kRowsInTask = 256;
constexpr double kCheckpointBytes = 256e6;
constexpr double kCellsToDropFrom = 1000;
constexpr Node kFewOutcomes = 64;
constexpr double kNegligible = 1e-32;

struct Layer {
  explicit Layer(const Budget& budget)
      : rows(1, Row{}, budget), cells(1 + 2 * kBlock, 1.0, budget) {}

  double* masses(const Row& row) { return &cells[kBlock + row.start]; }
  const double* masses(const Row& row) const { return &cells[kBlock + row.start]; }

  Rows rows;
  // With a margin at either end for weighted_sum(). It may be longer, so that it can be used again.
  Buffer<double> cells;
};

// One pass over the levels, in one scenario.
class Run {
 public:
  Run(const Table& table, const double* probabilities, bool threaded, Budget& budget)
      : table_(table),
        probabilities_(probabilities),
        threaded_(threaded),
        budget_(budget),
        links_(budget) {}

  // From now on, cells of less than this mass are dropped from the ends of rows.
  void drop_below(double mass) { negligible_ = mass; }
  // No more mass than this has been dropped.
  double dropped() const { return negligible_ * dropped_cells_; }

  // Carries a layer from one level to a later one.
  Layer carried(Layer layer, Level first, Level end) {
    Layer spare(budget_);
    for (Level level = first; level < end; ++level) {
      advance(level, layer, spare);
      std::swap(layer, spare);
      if (threaded_ && end - first == table_.depth()) budget_.set_progress((level + 1.0) / end);
    }
    return layer;
  }

  // The backward pass over levels first … end - 1, from the masses before the first. It turns
  // `expected` from the expectations after those levels into those before them. Where their
  // layers do not all fit, it keeps evenly spaced ones and sweeps each stretch again.
  void retreat(Layer layer, Level first, Level end, const double* weights, Buffer<double>& expected,
               double* given) {
    if (end - first == 1) return step_back(first, layer, weights, expected, given);
    const double bytes = std::min(kCheckpointBytes, budget_.account()->limit() / 8.0);
    const double fitting = std::clamp<double>(bytes / (8 * table_.widest()), 2, end - first);
    const Level stride = std::ceil((end - first) / std::floor(fitting));
    std::vector<Layer> kept;
    kept.push_back(std::move(layer));
    for (Level level = first; level + stride < end; level += stride) {
      kept.push_back(carried(kept.back(), level, level + stride));
    }
    for (; !kept.empty(); kept.pop_back()) {
      const Level from = first + (kept.size() - 1) * stride;
      retreat(std::move(kept.back()), from, std::min(from + stride, end), weights, expected, given);
    }
  }

 private:
  double chance(Level level, std::size_t state) const {
    return probabilities_[table_.offset(level) + state];
  }

  static std::size_t tasks_of(const Rows& rows) {
    return (rows.size() + kRowsInTask - 1) / kRowsInTask;
  }

  // Calls work(task, first row, end row) for fixed stretches of the rows.
  template <class Work>
  void for_each_task(const Rows& rows, Work work) {
    auto run_task = [&](std::size_t task, unsigned) {
      const FlushToZero flush;  // the far tails of a table underflow
      work(task, task * kRowsInTask, std::min((task + 1) * kRowsInTask, rows.size()));
    };
    if (threaded_ && cells_of(rows) >= kCellsToShare) {
      return budget_.for_each_task(tasks_of(rows), run_task);
    }
    for (std::size_t task = 0; task < tasks_of(rows); ++task) {
      budget_.check();
      run_task(task, 0);
    }
  }

  void advance(Level level, const Layer& from, Layer& to) {
    table_.link(level, from.rows, to.rows, links_, budget_);
    if (const std::size_t cells = cells_of(to.rows) + 2 * kBlock; to.cells.size() < cells) {
      to.cells = Buffer<double>(budget_);
      to.cells.resize(cells + cells / 4);
    }
    const std::size_t linked = cells_of(to.rows);
    for_each_task(to.rows, [&](std::size_t, std::size_t first_row, std::size_t end_row) {
      std::vector<Scaled> terms;
      for (std::size_t row = first_row; row < end_row; ++row) {
        gather(level, from, links_.latest[row], to.rows[row], to.masses(to.rows[row]), terms);
        trim(to.rows[row], to);
      }
    });
    auto is_dropped = [&](const Row& row) { return *to.masses(row) < negligible_; };
    to.rows.erase(std::remove_if(to.rows.begin() + 1, to.rows.end(), is_dropped), to.rows.end());
    dropped_cells_ += linked;
    for (const Row& row : to.rows) dropped_cells_ -= row.size();
  }

  void trim(Row& row, const Layer& layer) const {
    const double *const start = layer.masses(row), *first = start, *last = start + row.size() - 1;
    while (first < last && *first < negligible_) ++first;
    while (first < last && *last < negligible_) --last;
    row = {row.key, row.first + (first - start), row.first + (last - start),
           row.start + (first - start)};
  }

  // Sums into a row's cells the moves that lead there, of which `move` is the latest.
  void gather(Level level, const Layer& from, std::uint32_t move, const Row target, double* cells,
              std::vector<Scaled>& terms) const {
    const std::uint32_t arity = table_.arities()[level];
    double below = 0, above = 0;
    std::size_t count = 0;
    for (; move != Links::kNone; move = links_.earlier[move]) {
      const Row& source = from.rows[move / arity];
      const Landing landing(source, table_.last_addend(level, move % arity), target);
      const double own = chance(level, move % arity);
      const double *mass = from.masses(source), *middle = mass + landing.low;
      if (count == terms.size()) terms.resize(count + arity);
      const std::ptrdiff_t first = landing.target, end = first + landing.middle;
      terms[count++] = {middle, first, end, own};
      if (landing.middle == source.size()) continue;
      below += own * std::accumulate(mass, middle, 0.0);
      above += own * std::accumulate(middle + landing.middle, mass + source.size(), 0.0);
    }
    weighted_sum(cells, terms.data(), count, target.size());
    cells[0] += below;
    cells[target.size() - 1] += above;
  }

  void step_back(Level level, const Layer& layer, const double* weights, Buffer<double>& expected,
                 double* given) {
    Rows next(budget_);
    table_.link(level, layer.rows, next, links_, budget_);
    if (level + 1 == table_.depth()) {
      for (Node outcome : table_.outcomes(next, budget_)) expected.push_back(weights[outcome]);
    }
    const std::uint32_t arity = table_.arities()[level];
    Buffer<double> before(cells_of(layer.rows), 0, budget_);
    Buffer<double> sums(tasks_of(layer.rows) * arity, 0, budget_);
    for_each_task(layer.rows, [&](std::size_t task, std::size_t first_row, std::size_t end_row) {
      for (std::size_t move = first_row * arity; move < end_row * arity; ++move) {
        const Row &source = layer.rows[move / arity], &target = next[links_.targets[move]];
        const double *mass = layer.masses(source), *after = &expected[target.start];
        const double own = chance(level, move % arity);
        const Landing landing(source, table_.last_addend(level, move % arity), target);
        double* cells = &before[source.start];
        double sum = dot(mass + landing.low, after + landing.target, landing.middle);
        for (std::size_t i = 0; i < landing.middle; ++i) {
          cells[landing.low + i] += own * after[landing.target + i];
        }
        auto clamped = [&](std::size_t from, std::size_t end, double value) {
          sum += value * std::accumulate(mass + from, mass + end, 0.0);
          for (std::size_t i = from; i < end; ++i) cells[i] += own * value;
        };
        clamped(0, landing.low, after[0]);
        clamped(landing.low + landing.middle, source.size(), after[target.size() - 1]);
        sums[task * arity + move % arity] += sum;
      }
    });
    for (std::size_t i = 0; i < sums.size(); ++i)
      given[table_.offset(level) + i % arity] += sums[i];
    expected.swap(before);
    budget_.set_progress(1 - static_cast<double>(level) / table_.depth());
  }

  const Table& table_;
  const double* probabilities_;
  bool threaded_;
  Budget& budget_;
  Links links_;
  double negligible_ = 0;
  std::uint64_t dropped_cells_ = 0;
};

// Most cells of a large table hold far too little to change any digit of the answer. So a first
// run drops them and bounds what it lost. If that could reach the last bit of some outcome, the
// next run drops less, and the last one nothing.
Buffer<double> evaluate_one(const Table& table, const double* probabilities, bool threaded,
                            Budget& budget) {
  const bool may_drop = table.widest() >= kCellsToDropFrom && table.terminals() <= kFewOutcomes;
  for (double negligible = may_drop ? kNegligible : 0;;) {
    Run run(table, probabilities, threaded, budget);
    run.drop_below(negligible);
    const Layer last = run.carried(Layer(budget), 0, table.depth());
    const Buffer<Node> outcomes = table.outcomes(last.rows, budget);
    Buffer<double> result(table.terminals(), 0, budget);
    const Node* outcome = outcomes.data();
    for (const Row& row : last.rows) {
      for (std::size_t i = 0; i < row.size(); ++i) result[*outcome++] += last.masses(row)[i];
    }
    double allowed = 1;
    for (Node listed : table.listed_outcomes())
      allowed = std::min(allowed, result[listed] * 0x1p-56);
    if (!(run.dropped() > allowed)) return result;
    negligible = negligible == kNegligible ? negligible * (allowed / run.dropped()) / 1024 : 0;
  }
}

}  // namespace

Buffer<double> evaluate(const Table& table, const double* probabilities, std::size_t scenarios,
                        Budget& budget) {
  Buffer<double> result(table.terminals() * scenarios, 0, budget);
  auto solve = [&](std::size_t scenario, unsigned) {
    Buffer<double> own(table.offset(table.depth()), 0, budget);
    for (std::size_t i = 0; i < own.size(); ++i) own[i] = probabilities[i * scenarios + scenario];
    const Buffer<double> found = evaluate_one(table, own.data(), scenarios == 1, budget);
    for (std::size_t i = 0; i < found.size(); ++i) result[i * scenarios + scenario] = found[i];
  };
  scenarios == 1 ? solve(0, 0) : budget.for_each_task(scenarios, solve);
  return result;
}

Buffer<double> conditionals(const Table& table, const double* probabilities, const double* weights,
                            Budget& budget) {
  Buffer<double> given(table.offset(table.depth()), 0, budget), expected(budget);
  if (table.depth() == 0) return given;
  Run(table, probabilities, true, budget)
      .retreat(Layer(budget), 0, table.depth(), weights, expected, given.data());
  return given;
}

Diagram diagram(const Table& table, Budget& budget) {
  const Node terminals = table.terminals();
  std::vector<Buffer<Node>> layers;
  Rows rows(1, Row{}, budget), next(budget);
  Links links(budget);
  Pacer pacer(budget);
  for (Level level = 0; level < table.depth(); ++level, rows.swap(next)) {
    table.link(level, rows, next, links, budget);
    if ((cells_of(next) + terminals) >> 32) throw LimitReached("a layer is too wide to keep");
    const std::uint32_t arity = table.arities()[level];
    Buffer<Node>& targets = layers.emplace_back(cells_of(rows) * arity, 0, budget);
    for (std::size_t move = 0; move < links.targets.size(); ++move) {
      const Row &source = rows[move / arity], &target = next[links.targets[move]];
      const Landing landing(source, table.last_addend(level, move % arity), target);
      for (std::size_t i = 0; i < source.size(); ++i) {
        targets[(source.start + i) * arity + move % arity] =
            terminals + target.start + landing.cell(i, target);
      }
      pacer.tick(source.size());
    }
  }
  const Buffer<Node> outcomes = table.outcomes(rows, budget);
  if (layers.empty()) return reduce_layers({}, terminals, outcomes[0], {}, budget);
  for (Node& target : layers.back()) target = outcomes[target - terminals];
  return reduce_layers(table.arities(), terminals, terminals, std::move(layers), budget);
}

}  // namespace polystate::counting
