// A system as the approximate methods see it: something that judges one state at a time.
#pragma once

#include <memory>

#include "box.hpp"
#include "platform.hpp"

namespace polystate::sampling {

// A system's value as a whole number: 0 or 1 if it is two-valued.
using Value = Int128;

// States are judged in blocks of at most so many.
constexpr std::size_t kBlock = 64;

// One thread's working space. A state holds a valid state index for each component.
class Judge {
 public:
  explicit Judge(std::size_t components) : components_(components) {}
  virtual ~Judge() = default;

  virtual Value value(const State* state) = 0;

  // The values of states that lie end to end.
  virtual void values(const State* states, std::size_t count, Value* results) {
    for (std::size_t i = 0; i < count; ++i) results[i] = value(states + i * components_);
  }

  // The value of a state in the box. `reason` holds the state itself, as a range for each
  // component, and is widened within the box to states that all have that value. The more of the
  // box's probability it then holds, the better.
  virtual Value explain(const State* state, const Box&, std::vector<Range>& /* reason */) {
    return value(state);
  }

 private:
  std::size_t components_;
};

// Immutable, so threads may share it. It must outlive its judges.
class Structure {
 public:
  explicit Structure(Arities arities) : arities_(std::move(arities)) {}
  virtual ~Structure() = default;

  const Arities& arities() const { return arities_; }
  virtual std::unique_ptr<Judge> judge(Budget& budget) const = 0;

 private:
  Arities arities_;
};

}  // namespace polystate::sampling
