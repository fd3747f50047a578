// What the sweep for maximum flow does to its states, level by level.
#pragma once

#include <vector>

#include "frontier/schedule.hpp"
#include "tables.hpp"

namespace polystate::flow {

// A state is a cut table, and registers that hold the variables whose arcs are not all done.
enum class Action {
  kBranch,  // Starts a level: a variable of `count` states goes into register `held`.
  kForget,  // Frees register `held`.
  kEnter,   // A node takes a new top slot.
  kLeave,   // The node in slot `tail` leaves, and the top one takes its slot.
  kGate,    // The next arc or edge is closed unless register `held` holds state `first` or above.
  kArc,     // From `tail` to `head`, with amount `first` + the state in `held`, if that is not -1.
  kEdge,    // The same both ways.
  kRelax,   // Moving slot `tail` off the side of terminal `head` costs at most amount `first`.
  kSaturate,  // Only an arc that carries all of the demand can make up more than amount `first`.
  // Until a terminal or a one-way arc is met, opposite cuts are equal, and half a table says all.
  kAnchor,  // The node in slot `tail` is held on the sink's side, and the top one takes its slot.
  kMirror,  // That node is set free again, in a new top slot.
  // The schedule's own short form of a kEnter, a link between the new node and slot `tail`, and the
  // kLeave of that slot. `head` is the new node's side in the cuts that an arc crosses, or 0.
  kMove,
};

struct Instruction {
  Action action;
  int tail, head, held;
  std::uint32_t first, count;
};

// How a state is packed into a key: the table's words, then the registers in use.
struct Shape {
  static constexpr std::size_t kRegisterBits = 16;

  int width = 0;
  std::vector<int> registers;
  std::size_t words = 1;
};

struct Step {
  std::vector<Instruction> instructions;
  std::uint32_t arity;
  int widest;
  Shape before, after;
  // The least capacity of each cut over the waiting arcs, if all are at their best or their worst.
  // `least` is empty if it is 0 throughout.
  Buffer<Word> most, least;
};

class Schedule : public frontier::Schedule {
 public:
  // `amounts` has `digits` binary digits for each amount. Amount 0 is the demand, and none exceeds
  // it. If `graded`, the outcomes are the distinct flows up to the demand, and otherwise failure
  // and success. Throws std::invalid_argument for instructions that do not fit together.
  Schedule(const std::vector<Instruction>& instructions, const std::vector<std::uint8_t>& amounts,
           std::size_t digits, bool graded, Budget& budget);

  const std::vector<Step>& steps() const { return steps_; }
  std::size_t digits() const { return digits_; }
  std::size_t registers() const { return registers_; }
  bool graded() const override { return graded_; }
  Amount amount(std::size_t index) const { return amounts_.data() + index * digits_; }
  Amount zero() const { return amounts_.data() + amounts_.size() - digits_; }

  Buffer<Word> first_key(const Budget& budget) const override;
  std::size_t find_successors(Level level, const Word* keys, std::size_t count, Node* targets,
                              Word* found, Budget& budget) const override;

 private:
  void split_into_steps(const std::vector<Instruction>& instructions, Budget& budget);
  void look_ahead(Budget& budget);

  std::vector<Word> amounts_;
  std::size_t digits_;
  bool graded_;
  std::size_t registers_ = 0;
  std::vector<Step> steps_;
};

}  // namespace polystate::flow
