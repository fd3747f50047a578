// What the sweep for connectivity does to its states, level by level.
#pragma once

#include <vector>

#include "partition.hpp"

namespace polystate::connectivity {

constexpr unsigned kMostFlags = 32;

// A state is a partition, and flags that hold what is still needed of the variables so far.
enum class Action {
  kBranch,   // Starts a level, whose variable has `first` states.
  kTest,     // Raises `flags` if the level's variable is in state `first` or above.
  kForget,   // Lowers `flags`.
  kRequire,  // Fails unless all `flags` are raised.
  kMark,     // The node in slot `first` is a terminal.
  kJoin,     // Joins the blocks of slots `first` and `second`, if all `flags` are raised.
  kLeave,    // The node in slot `first` leaves.
};

struct Instruction {
  Action action;
  unsigned first, second;
  std::uint32_t flags;
};

struct State {
  Partition partition;
  std::uint32_t flags = 0;
  bool failed = false;
};

// It succeeds if all terminals end in one block and all that is required holds.
class Schedule : public frontier::Schedule {
 public:
  // One `by_node` has one terminal, never succeeds, and fails when that terminal's block is closed.
  // Throws std::invalid_argument for instructions that do not fit together.
  Schedule(const std::vector<Instruction>& instructions, bool by_node);

  bool by_node() const { return by_node_; }
  unsigned slots() const { return slots_; }

  Buffer<Word> first_key(const Budget& budget) const override;
  std::size_t find_successors(Level level, const Word* keys, std::size_t count, Node* targets,
                              Word* found, Budget& budget) const override;

  State unpacked(const Word* key) const;

  // Takes a state through a level whose variable is in state `value`. For each node that leaves, it
  // calls left(slot, heir, marked), where `heir` is as in Partition::release.
  template <class Left>
  void follow(Level level, unsigned value, State& state, Left left) const {
    Partition& partition = state.partition;
    for (std::size_t index = starts_[level] + 1; index < starts_[level + 1]; ++index) {
      const Instruction& in = instructions_[index];
      switch (in.action) {
        case Action::kTest:
          state.flags |= value >= in.first ? in.flags : 0;
          break;
        case Action::kForget:
          state.flags &= ~in.flags;
          break;
        case Action::kRequire:
          state.failed |= (in.flags & ~state.flags) != 0;
          break;
        case Action::kMark:
          partition.mark(in.first);
          break;
        case Action::kJoin:
          if ((in.flags & ~state.flags) == 0) partition.join(in.first, in.second);
          break;
        case Action::kLeave: {
          const unsigned heir = partition.release(in.first);
          const Word marked = partition.marks >> in.first & 1;
          partition.marks ^= marked << in.first;
          // A block that closes around a terminal must hold them all.
          state.failed |= marked & ((partition.marks != 0) | (index < all_marked_));
          left(in.first, heir, marked);
          break;
        }
        case Action::kBranch:
          break;
      }
    }
  }

 private:
  void pack(const State& state, Word* key) const;

  std::vector<Instruction> instructions_;
  // Where each level's instructions start, and last their number.
  std::vector<std::size_t> starts_;
  // No instruction from the first of these on marks, and none from the second marks or requires.
  std::size_t all_marked_ = 0, all_known_ = 0;
  bool by_node_;
  unsigned slots_ = 2;
  std::size_t words_;
  // The bits of a partition's leaders that belong to the slots in use.
  Word in_use_;
};

inline State Schedule::unpacked(const Word* key) const {
  const Word rest = words_ == 1 ? key[0] >> 4 * (slots_ - 1) : key[1];
  const Word leaders = (key[0] << 4 & in_use_) | (Partition::kApart & ~in_use_);
  return {{leaders, rest & ((Word{1} << slots_) - 1)}, std::uint32_t(rest >> slots_)};
}

}  // namespace polystate::connectivity
