// Finds the minimal vectors by asking a planner about states, so large demands cost no more.
//
// It walks the maximal states that are above no vector found so far. Such a state either fails,
// and so does all below it, or it gives a new vector, which splits it into lower ones.
#pragma once

#include "planner.hpp"

namespace polystate::delivery {

class BoundarySearch {
 public:
  BoundarySearch(const Network& network, Budget& budget);

  // True once every state that delivers is at or above a vector.
  bool advance(StepLimit& work);
  std::size_t size() const { return count_; }
  Buffer<State> vectors() && { return std::move(vectors_); }

 private:
  const State* vector(std::size_t index) const { return vectors_.data() + index * width_; }
  void add_lowered(StepLimit& work);
  void split(std::size_t index, StepLimit& work);

  std::size_t width_;
  Planner planner_;
  std::size_t count_ = 0;
  Buffer<State> vectors_;
  // States to visit. Each is maximal among those that are above none of the first so many vectors.
  Buffer<State> waiting_;
  Buffer<std::size_t> avoided_;
  std::vector<State> state_;
  Buffer<State> witnesses_;
};

}  // namespace polystate::delivery
