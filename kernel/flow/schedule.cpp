#include "schedule.hpp"

#include <cmath>

namespace polystate::flow {
namespace {

// One table of this width already takes half a gigabyte for each binary digit.
constexpr int kWidest = 32;
constexpr std::size_t kMostStates = std::size_t{1} << Shape::kRegisterBits;

void require(bool holds) {
  if (!holds) throw std::invalid_argument("the instructions of a sweep do not fit together");
}

bool is_link(Action action) { return action == Action::kArc || action == Action::kEdge; }

Shape shape_of(int width, const std::vector<std::uint32_t>& held, std::size_t digits) {
  Shape shape{width, {}, 0};
  for (std::size_t index = 0; index < held.size(); ++index) {
    if (held[index]) shape.registers.push_back(index);
  }
  const std::size_t unit = Shape::kRegisterBits;
  const std::size_t table_bits = ((digits << width) + unit - 1) / unit * unit;
  shape.words = (table_bits + shape.registers.size() * unit + 63) / 64;
  return shape;
}

// Half of all links just lead from a node that then leaves to a new one. That needs no wider table.
void shorten_moves(Step& step) {
  std::vector<Instruction> shorter;
  int width = step.before.width;
  for (const Instruction& in : step.instructions) {
    if (in.action == Action::kForget) continue;
    width += in.action == Action::kEnter || in.action == Action::kMirror;
    width -= in.action == Action::kLeave || in.action == Action::kAnchor;
    if (in.action == Action::kLeave && shorter.size() > 2 && in.tail != width) {
      const Instruction link = shorter.back();
      const bool is_direct = link.held < 0 || link.held == shorter[0].held;
      if (shorter.end()[-2].action == Action::kEnter && is_link(link.action) && is_direct &&
          std::minmax(link.tail, link.head) == std::minmax(in.tail, width)) {
        const int side = link.action == Action::kEdge ? 0 : link.head == width ? kSink : kSource;
        shorter.pop_back();
        shorter.back() = {Action::kMove, in.tail, side, link.held, link.first, link.count};
        continue;
      }
    }
    shorter.push_back(in);
  }
  step.instructions = std::move(shorter);
}

// The capacities that one lane's shortfalls stand for.
Buffer<Word> capacities(Tables<0>& tables, std::size_t lane, Amount demand, const Budget& budget) {
  Buffer<Word> result(budget);
  result.reserve(tables.blocks() * tables.digits());
  for (std::size_t block = 0; block < tables.blocks(); ++block) {
    Word borrow = 0;
    for (std::size_t d = 0; d < tables.digits(); ++d) {
      const Word taken = tables.block(block)[d][lane];
      result.push_back((demand[d] ^ taken ^ borrow) & entries_of(tables.width()));
      borrow = (~demand[d] & (taken | borrow)) | (taken & borrow);
    }
  }
  return result;
}

}  // namespace

Schedule::Schedule(const std::vector<Instruction>& instructions,
                   const std::vector<std::uint8_t>& amounts, std::size_t digits, bool graded,
                   Budget& budget)
    : digits_(digits), graded_(graded) {
  require(digits > 0 && amounts.size() >= digits);
  for (std::uint8_t digit : amounts) amounts_.push_back(digit ? ~Word{0} : 0);
  split_into_steps(instructions, budget);
  look_ahead(budget);
  amounts_.insert(amounts_.end(), digits, 0);
  for (Step& step : steps_) {
    shorten_moves(step);
    levels_.push_back(
        {step.arity, step.before.words, step.after.words, std::pow(10.0, step.before.width)});
  }
}

void Schedule::split_into_steps(const std::vector<Instruction>& instructions, Budget& budget) {
  require(!instructions.empty() && instructions[0].action == Action::kBranch);
  Pacer pacer(budget);
  int width = 0;
  bool gated = false;
  std::vector<std::uint32_t> held;  // The number of states of each register's variable, or 0.
  auto is_end = [&](int slot) { return kSink <= slot && slot < width; };
  auto is_slot = [&](int slot) { return 0 <= slot && slot < width; };
  auto states_in = [&](int index) { return std::size_t(index) < held.size() ? held[index] : 0; };
  auto has_amounts = [&](const Instruction& in) {
    return in.count > 0 && std::size_t{in.first} + in.count <= amounts_.size() / digits_;
  };
  for (const Instruction& in : instructions) {
    pacer.tick(1 + held.size());
    require(!gated || in.action == Action::kGate || is_link(in.action));
    gated = in.action == Action::kGate;
    switch (in.action) {
      case Action::kBranch: {
        const Shape shape = shape_of(width, held, digits_);
        if (!steps_.empty()) steps_.back().after = shape;
        const Buffer<Word> none(budget);
        steps_.push_back({{}, in.count, width, shape, shape, none, none});
        if (std::size_t(in.held) == held.size()) held.push_back(0);
        require(std::size_t(in.held) < held.size() && held[in.held] == 0);
        require(in.count > 0 && in.count <= kMostStates);
        held[in.held] = in.count;
        break;
      }
      case Action::kForget:
        require(states_in(in.held) > 0);
        held[in.held] = 0;
        break;
      case Action::kEnter:
      case Action::kMirror:
        if (++width > kWidest) throw LimitReached("the network is too wide to sweep");
        steps_.back().widest = std::max(steps_.back().widest, width);
        break;
      case Action::kLeave:
      case Action::kAnchor:
        require(is_slot(in.tail));
        --width;
        break;
      case Action::kGate:
        require(in.first < states_in(in.held));
        break;
      case Action::kArc:
      case Action::kEdge:
        require(is_end(in.tail) && is_end(in.head) && has_amounts(in));
        require(in.count == (in.held == -1 ? 1 : states_in(in.held)));
        break;
      case Action::kRelax:
        require(is_slot(in.tail) && has_amounts(in));
        break;
      case Action::kSaturate:
        require(!graded_ && has_amounts(in));
        break;
      default:
        require(false);
    }
    steps_.back().instructions.push_back(in);
  }
  steps_.back().after = shape_of(width, held, digits_);
  require(width == 0 && steps_.back().after.registers.empty());
  registers_ = held.size();
}

// Runs the schedule backwards, with every arc at its best in lane 0 and at its worst in the others.
// The worst of an arc behind a gate is 0.
void Schedule::look_ahead(Budget& budget) {
  int widest = 0;
  for (const Step& step : steps_) widest = std::max(widest, step.widest);
  Tables<0> tables(digits_, widest, budget);
  tables.fill(amount(0));
  Lanes best;
  best.set(0, ~Word{0});
  Pacer pacer(budget);
  for (auto step = steps_.rbegin(); step != steps_.rend(); ++step) {
    step->most = capacities(tables, 0, amount(0), budget);
    step->least = capacities(tables, 1, amount(0), budget);
    if (std::all_of(step->least.begin(), step->least.end(), [](Word word) { return word == 0; })) {
      step->least = Buffer<Word>(budget);
    }
    for (auto in = step->instructions.rbegin(); in != step->instructions.rend(); ++in) {
      pacer.tick(tables.blocks() * digits_ * kLanes);
      if (in->action == Action::kEnter) {
        tables.narrow();
      } else if (in->action == Action::kLeave) {
        tables.widen();
        tables.swap_with_top(in->tail);
      } else if (in->action == Action::kMirror) {
        tables.symmetrize();
        tables.halve();
      } else if (in->action == Action::kAnchor) {
        tables.mirror();
        tables.swap_with_top(in->tail);
      } else if (is_link(in->action)) {
        const bool both_ways = in->action == Action::kEdge;
        tables.carry(in->tail, in->head, both_ways, amount(in->first + in->count - 1), best);
        if (in[1].action == Action::kGate) continue;
        tables.carry(in->tail, in->head, both_ways, amount(in->first), ~best);
      }
    }
  }
}

}  // namespace polystate::flow
