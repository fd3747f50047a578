// From one layer of states to the next.
#pragma once

#include "schedule.hpp"

namespace polystate::frontier {

// Room for keys and their numbers.
struct Scratch {
  explicit Scratch(const Budget& budget) : keys(budget), numbers(budget) {}
  Buffer<Word> keys;
  Buffer<Node> numbers;
};

// Memory that serves layer after layer, since fresh pages cost as much as filling them does.
struct Workspace {
  explicit Workspace(const Budget& budget)
      : successors(budget), workers(budget.threads(), Scratch(budget)) {}
  Scratch successors;
  std::vector<Scratch> workers;
};

// Replaces the keys of a layer by the distinct keys that follow from them, and returns a target for
// each old key and each of the variable's states. The new order does not depend on the threads.
Buffer<Node> advance(const Schedule& schedule, Level level, Buffer<Word>& keys,
                     Workspace& workspace, Budget& budget);

// About the most memory that advancing this many states can take.
double bytes_to_advance(const Extent& extent, std::size_t states);

}  // namespace polystate::frontier
