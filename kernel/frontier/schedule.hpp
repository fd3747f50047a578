// What a frontier sweep needs to know of its problem. A level reads one variable, and a state is a
// key of a few words that says all that the variables so far mean for the outcome.
#pragma once

#include <cstdint>
#include <vector>

#include "diagram.hpp"

namespace polystate::frontier {

using Word = std::uint64_t;

// A target is one of these two outcomes, or kDecided plus the number of a state.
constexpr Node kFailed = 0, kSucceeded = 1, kDecided = 2;

struct Extent {
  std::uint32_t arity;
  std::size_t words_before, words_after;
  // A guess at the number of states before the level, which serves only to report progress.
  double states;
};

class Schedule {
 public:
  virtual ~Schedule() = default;

  const std::vector<Extent>& levels() const { return levels_; }

  // If so, nothing is decided on the way, and the outcomes are the last keys, the greatest first.
  virtual bool graded() const { return false; }

  // The key of the only state before the first level.
  virtual Buffer<Word> first_key(const Budget& budget) const = 0;

  // Takes `count` keys through a level, and writes a target for each of them and each of the
  // variable's states. The new keys, which may repeat, go to `found`. That has room for one more
  // than there are targets. Returns their number.
  virtual std::size_t find_successors(Level level, const Word* keys, std::size_t count,
                                      Node* targets, Word* found, Budget& budget) const = 0;

 protected:
  std::vector<Extent> levels_;
};

}  // namespace polystate::frontier
