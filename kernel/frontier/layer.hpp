// From one layer of states to the next.
#pragma once

#include "schedule.hpp"

namespace polystate::frontier {

// The old content is lost. Long stretches are cleared in parts, so that Ctrl-C is heard.
template <class T>
T* room(Buffer<T>& buffer, std::size_t size, Budget& budget) {
  constexpr std::size_t kClearedAtOnce = 4 << 20;
  if (buffer.capacity() < size) {
    buffer = Buffer<T>(budget);
    // The next layers are mostly larger, and room that is not used costs no pages.
    const Account& account = *budget.account();
    const bool has_plenty = account.used() + 8 * size * sizeof(T) < account.limit();
    buffer.reserve(has_plenty ? 2 * size : size);
  }
  while (buffer.size() + kClearedAtOnce < size) {
    buffer.resize(buffer.size() + kClearedAtOnce);
    budget.check();
  }
  buffer.resize(std::max(size, buffer.size()));
  return buffer.data();
}

// Room for keys and their numbers.
struct Scratch {
  explicit Scratch(const Budget& budget) : keys(budget), numbers(budget) {}
  Buffer<Word> keys;
  Buffer<Node> numbers;
};

// Memory that serves layer after layer, since fresh pages cost as much as filling them does.
struct Workspace {
  explicit Workspace(const Budget& budget)
      : successors(budget),
        workers(budget.threads(), Scratch(budget)),
        targets(budget),
        masses(budget) {}
  Scratch successors;
  std::vector<Scratch> workers;
  Buffer<Node> targets;
  Buffer<double> masses;
};

// Replaces the keys of a layer by the distinct keys that follow from them, and leaves in the
// workspace a target for each old key and each of the variable's states. The new order does not
// depend on the threads.
void advance(const Schedule& schedule, Level level, Buffer<Word>& keys, Workspace& workspace,
             Budget& budget);

// About the most memory that advancing this many states can take.
double bytes_to_advance(const Extent& extent, std::size_t states);

}  // namespace polystate::frontier
