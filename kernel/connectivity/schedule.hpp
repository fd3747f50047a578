// What the sweep for connectivity does to its states, level by level.
#pragma once

#include <vector>

#include "partition.hpp"

namespace polystate::connectivity {

constexpr unsigned kMostSlots = WideLeaders::kSlots, kMostFlags = 32;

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

template <class Leaders>
struct State {
  Partition<Leaders> partition;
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

  // Calls work(state), with the first state, of the type that suits the number of slots.
  template <class Work>
  auto with_state(Work work) const {
    return slots_ <= NarrowLeaders::kSlots ? work(State<NarrowLeaders>{})
                                           : work(State<WideLeaders>{});
  }

  template <class Leaders>
  void read(const Word* key, State<Leaders>& state) const {
    state.partition.leaders.read(slots_, key);
    state.partition.marks = key[marks_at_ / 64] >> marks_at_ % 64 & ~Word{0} >> (64 - slots_);
    state.flags = key[flags_at_ / 64] >> flags_at_ % 64 & all_flags_;
  }

  // Takes a state through a level whose variable is in state `value`. For each node that leaves, it
  // calls left(slot, heir, marked), where `heir` is as in Partition::release.
  template <class Leaders, class Left>
  void follow(Level level, unsigned value, State<Leaders>& state, Left left) const {
    Partition<Leaders>& partition = state.partition;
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
  template <class Leaders>
  void write(const State<Leaders>& state, Word* key) const;

  std::vector<Instruction> instructions_;
  // Where each level's instructions start, and last their number.
  std::vector<std::size_t> starts_;
  // No instruction from the first of these on marks, and none from the second marks or requires.
  std::size_t all_marked_ = 0, all_known_ = 0;
  bool by_node_;
  unsigned slots_ = 2;
  std::uint32_t all_flags_ = 0;
  // A key has the leaders, the marks and the flags. These two start at such a bit.
  unsigned marks_at_, flags_at_;
  std::size_t words_;
};

}  // namespace polystate::connectivity
