#include "schedule.hpp"

#include <bitset>
#include <cmath>

namespace polystate::connectivity {
namespace {

using frontier::kDecided, frontier::kFailed, frontier::kSucceeded;

constexpr std::size_t kMostStates = 1 << 16;

void require(bool holds) {
  if (!holds) throw std::invalid_argument("the instructions of a sweep do not fit together");
}

// Where a field of some bits starts after `end` others, so as not to straddle two words.
unsigned placed(unsigned bits, unsigned end) {
  return end % 64 + bits <= 64 ? end : (end / 64 + 1) * 64;
}

}  // namespace

Schedule::Schedule(const std::vector<Instruction>& instructions, bool by_node)
    : instructions_(instructions), by_node_(by_node) {
  require(!instructions.empty() && instructions[0].action == Action::kBranch);
  std::bitset<kMostSlots> taken;
  auto take = [&](unsigned slot) {
    require(slot < kMostSlots);
    taken[slot] = true;
    slots_ = std::max(slots_, slot + 1);
  };
  for (std::size_t index = 0; index < instructions.size(); ++index) {
    const Instruction& in = instructions[index];
    all_flags_ |= in.flags;
    if (in.action == Action::kBranch) {
      require(0 < in.first && in.first <= kMostStates);
      starts_.push_back(index);
      levels_.push_back({in.first, 0, 0, std::pow(4.0, taken.count())});
    } else if (in.action == Action::kRequire) {
      all_known_ = index + 1;
    } else if (in.action == Action::kMark) {
      take(in.first);
      all_marked_ = all_known_ = index + 1;
    } else if (in.action == Action::kJoin) {
      take(in.first);
      take(in.second);
    } else if (in.action == Action::kLeave) {
      take(in.first);
      taken[in.first] = false;
    }
  }
  require(taken.none());
  starts_.push_back(instructions.size());
  if (by_node) all_marked_ = all_known_ = instructions.size() + 1;
  unsigned flags = 1;
  while (Word{all_flags_} >> flags) ++flags;
  marks_at_ =
      placed(slots_, with_state([&](auto state) { return state.partition.leaders.bits(slots_); }));
  flags_at_ = placed(flags, marks_at_ + slots_);
  words_ = flags_at_ / 64 + 1;
  for (frontier::Extent& extent : levels_) extent.words_before = extent.words_after = words_;
}

template <class Leaders>
inline void Schedule::write(const State<Leaders>& state, Word* key) const {
  key[marks_at_ / 64] = key[flags_at_ / 64] = 0;
  state.partition.leaders.write(slots_, key);
  key[marks_at_ / 64] |= state.partition.marks << marks_at_ % 64;
  key[flags_at_ / 64] |= Word{state.flags} << flags_at_ % 64;
}

Buffer<Word> Schedule::first_key(const Budget& budget) const {
  Buffer<Word> key(words_, 0, budget);
  with_state([&](auto first) { write(first, key.data()); });
  return key;
}

std::size_t Schedule::find_successors(Level level, const Word* keys, std::size_t count,
                                      Node* targets, Word* found, Budget& budget) const {
  const unsigned arity = levels_[level].arity;
  const bool may_succeed = starts_[level + 1] >= all_known_;
  const std::size_t work = arity * (starts_[level + 1] - starts_[level]);
  return with_state([&](auto before) {
    Pacer pacer(budget);
    std::size_t size = 0;
    for (const Word* key = keys; key < keys + count * words_; key += words_) {
      pacer.tick(work);
      read(key, before);
      for (unsigned value = 0; value < arity; ++value) {
        auto state = before;
        follow(level, value, state, [](unsigned, unsigned, bool) {});
        const Word marks = state.partition.marks;
        const bool succeeded = may_succeed & ((marks & (marks - 1)) == 0);
        write(state, found + size * words_);
        *targets++ = state.failed ? kFailed : succeeded ? kSucceeded : kDecided + size;
        size += !(state.failed | succeeded);
      }
    }
    return size;
  });
}

}  // namespace polystate::connectivity
