// The states that follow from given ones, before equal ones are merged.
#include "schedule.hpp"

namespace polystate::flow {
namespace {

using frontier::kDecided, frontier::kFailed, frontier::kSucceeded;

// A lane for each of some states on their way through a step.
template <std::size_t Digits>
class Batch {
 public:
  Batch(const Schedule& schedule, const Step& step, Budget& budget)
      : schedule_(schedule),
        step_(step),
        pacer_(budget),
        work_(blocks_of(step.widest) * schedule.digits() * step.instructions.size()),
        loaded_(schedule.digits(), step.before.width, budget),
        tables_(schedule.digits(), step.widest, budget),
        registers_(schedule.registers(), Lanes{}, budget),
        key_(std::max(step.before.words, step.after.words), Lanes{}, budget),
        last_key_(key_) {}

  // Lanes beyond `count` repeat the last key.
  void load(const Word* keys, std::size_t count) {
    const Shape& shape = step_.before;
    for (std::size_t lane = 0; lane < kLanes; ++lane) {
      const Word* key = keys + std::min(lane, count - 1) * shape.words;
      for (std::size_t word = 0; word < shape.words; ++word) key_[word].set(lane, key[word]);
    }
    loaded_.set_width(shape.width);
    for_each_field(shape, loaded_, [&](Lanes& field, std::size_t bit, Word mask) {
      field = key_[bit / 64] >> bit % 64 & mask;
    });
  }

  // Afterwards a lane of `failed` is not 0 if it has failed, one of `open` if it has not yet
  // succeeded, and one of `changed` if its key differs from that of the call before.
  void branch(Word state, Lanes& failed, Lanes& open, Lanes& changed) {
    pacer_.tick(work_);
    tables_.copy(loaded_);
    Lanes passable = ~Lanes{};
    for (const Instruction& instruction : step_.instructions) follow(instruction, state, passable);
    failed = changed = Lanes{};
    open = schedule_.graded() ? ~Lanes{} : Lanes{};
    if (!step_.least.empty()) tables_.clear_up_to(step_.least.data());
    if (schedule_.graded()) {
      tables_.raise_to_certain(step_.most.data());
    } else {
      tables_.mark_above(step_.most.data(), failed);
    }
    for (std::size_t row = 0; row < tables_.blocks() * tables_.digits(); ++row) {
      open |= tables_.block(0)[row];
    }
    for_each_field(step_.after, tables_, [&](Lanes& field, std::size_t bit, Word) {
      Lanes& word = key_[bit / 64];
      word = bit % 64 ? word | field << bit % 64 : field;
    });
    for (std::size_t word = 0; word < step_.after.words; ++word) {
      changed |= key_[word] ^ last_key_[word];
      last_key_[word] = key_[word];
    }
  }

  const Lanes* key() const { return key_.data(); }

 private:
  template <class Visit>
  void for_each_field(const Shape& shape, Tables<Digits>& tables, Visit visit) {
    const std::size_t size = std::size_t{1} << std::min(shape.width, kSlotsInWord);
    const std::size_t rows = tables.blocks() * tables.digits(), unit = Shape::kRegisterBits;
    for (std::size_t row = 0; row < rows; ++row) {
      visit(tables.block(0)[row], row * size, entries_of(shape.width));
    }
    std::size_t bit = (rows * size + unit - 1) / unit * unit;
    for (int index : shape.registers) {
      visit(registers_[index], bit, (Word{1} << unit) - 1);
      bit += unit;
    }
  }

  void follow(const Instruction& in, Word state, Lanes& passable) {
    switch (in.action) {
      case Action::kBranch:
        registers_[in.held] = state;
        break;
      case Action::kForget:
        break;
      case Action::kEnter:
        tables_.widen();
        break;
      case Action::kLeave:
        tables_.swap_with_top(in.tail);
        tables_.narrow();
        break;
      case Action::kGate:
        passable &= ((registers_[in.held] - in.first) >> 63) - 1;
        break;
      case Action::kArc:
      case Action::kEdge:
        carry(in, state, passable);
        passable = ~Lanes{};
        break;
      case Action::kRelax:
        tables_.relax(in.tail, in.head == kSource, schedule_.amount(in.first));
        break;
      case Action::kAnchor:
        tables_.swap_with_top(in.tail);
        tables_.halve();
        break;
      case Action::kMirror:
        tables_.mirror();
        break;
      case Action::kMove: {
        const Amount capacity = schedule_.amount(in.first + (in.held < 0 ? 0 : state));
        tables_.relax(in.tail, true, in.head == kSink ? schedule_.zero() : capacity);
        tables_.relax(in.tail, false, in.head == kSource ? schedule_.zero() : capacity);
        break;
      }
      case Action::kSaturate:
        tables_.saturate(schedule_.amount(in.first), schedule_.amount(0));
        break;
    }
  }

  void carry(const Instruction& in, Word state, const Lanes& passable) {
    const bool both_ways = in.action == Action::kEdge;
    if (in.held < 0 || in.held == step_.instructions[0].held) {
      const Amount capacity = schedule_.amount(in.first + (in.held < 0 ? 0 : state));
      tables_.carry(in.tail, in.head, both_ways, capacity, passable);
      return;
    }
    const Lanes held = registers_[in.held];
    Lanes done{};
    for (std::size_t lane = 0; lane < kLanes; ++lane) {
      if (done[lane]) continue;
      const Lanes alike = ((held ^ held[lane]) - 1) >> 63;
      tables_.carry(in.tail, in.head, both_ways, schedule_.amount(in.first + held[lane]),
                    passable & -alike);
      done |= alike;
    }
  }

  const Schedule& schedule_;
  const Step& step_;
  Pacer pacer_;
  std::size_t work_;
  Tables<Digits> loaded_, tables_;
  Buffer<Lanes> registers_, key_, last_key_;
};

// Appends the keys of the lanes that are new, and numbers them in `last`. No branch here depends on
// the data, as it could not be predicted.
template <std::size_t Words>
std::size_t append(const Lanes* key, std::size_t any_words, const Lanes& is_new, Word* found,
                   std::size_t size, Node* last) {
  const std::size_t words = Words ? Words : any_words;
  for (std::size_t lane = 0; lane < kLanes; ++lane) {
    for (std::size_t word = 0; word < words; ++word) {
      found[size * words + word] = key[word][lane];
    }
    last[lane] ^= (last[lane] ^ Node(kDecided + size)) & -Node(is_new[lane]);
    size += is_new[lane];
  }
  return size;
}

template <std::size_t Digits>
std::size_t find_with(const Schedule& schedule, const Step& step, const Word* keys,
                      std::size_t count, Node* targets, Word* found, Budget& budget) {
  static_assert(kFailed == 0 && kSucceeded == 1);
  Batch<Digits> batch(schedule, step, budget);
  const std::size_t words = step.after.words, arity = step.arity;
  Lanes numbers{};
  for (std::size_t lane = 0; lane < kLanes; ++lane) numbers.set(lane, lane);
  std::size_t size = 0;
  for (std::size_t first = 0; first < count; first += kLanes) {
    const std::size_t lanes = std::min(kLanes, count - first);
    batch.load(keys + first * step.before.words, lanes);
    const Lanes in_use = (numbers - lanes) >> 63;
    Node last[kLanes] = {};
    for (std::size_t state = 0; state < arity; ++state) {
      Lanes failed, open, changed;
      batch.branch(state, failed, open, changed);
      if (state == 0) changed = ~Lanes{};
      const Lanes alive = any_bit(failed) ^ 1, undecided = alive & any_bit(open);
      const Lanes is_new = in_use & undecided & any_bit(changed);
      size = words == 1   ? append<1>(batch.key(), words, is_new, found, size, last)
             : words == 2 ? append<2>(batch.key(), words, is_new, found, size, last)
             : words == 4 ? append<4>(batch.key(), words, is_new, found, size, last)
                          : append<0>(batch.key(), words, is_new, found, size, last);
      const Lanes decided = alive ^ undecided, kept = -undecided;
      for (std::size_t lane = 0; lane < lanes; ++lane) {
        targets[(first + lane) * arity + state] = decided[lane] | (last[lane] & kept[lane]);
      }
    }
  }
  return size;
}

template <class... Arguments>
std::size_t find_any(const Schedule& schedule, Arguments&... arguments) {
  switch (schedule.digits()) {
    case 1:
      return find_with<1>(schedule, arguments...);
    case 2:
      return find_with<2>(schedule, arguments...);
    case 3:
      return find_with<3>(schedule, arguments...);
    default:
      return find_with<0>(schedule, arguments...);
  }
}

}  // namespace

Buffer<Word> Schedule::first_key(const Budget& budget) const {
  Buffer<Word> key(steps_[0].before.words, 0, budget);
  for (std::size_t d = 0; d < digits_; ++d) key[d / 64] |= (amount(0)[d] & 1) << d % 64;
  return key;
}

std::size_t Schedule::find_successors(Level level, const Word* keys, std::size_t count,
                                      Node* targets, Word* found, Budget& budget) const {
  const Step& step = steps_[level];
  return run_in_four_lanes(
      [&] { return find_any(*this, step, keys, count, targets, found, budget); },
      [&] { return find_with<0>(*this, step, keys, count, targets, found, budget); });
}

}  // namespace polystate::flow
