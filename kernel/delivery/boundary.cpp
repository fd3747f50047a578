#include "boundary.hpp"

namespace polystate::delivery {
namespace {

std::size_t count_above(const State* vector, const State* state, std::size_t width) {
  std::uint32_t count = 0;
  for (std::size_t i = 0; i < width; ++i) count += vector[i] > state[i];
  return count;
}

}  // namespace

BoundarySearch::BoundarySearch(const Network& network, Budget& budget)
    : width_(network.arities.size()),
      planner_(network, budget),
      vectors_(budget),
      waiting_(budget),
      avoided_(1, 0, budget),
      state_(network.best_state()),
      witnesses_(budget) {
  waiting_.assign(state_.begin(), state_.end());
}

bool BoundarySearch::advance(StepLimit& work) {
  while (!avoided_.empty()) {
    if (work.spent()) return false;
    state_.assign(waiting_.end() - width_, waiting_.end());
    std::size_t index = avoided_.back();
    while (index < count_ && count_above(vector(index), state_.data(), width_) > 0) ++index;
    work.spend(1 + (index - avoided_.back() + 8) * width_ / 32);
    if (index == count_) {
      const Outcome outcome = planner_.decide(state_.data(), work);
      if (outcome == Outcome::kPaused) return false;
      if (outcome == Outcome::kFound) add_lowered(work);
    }
    waiting_.resize(waiting_.size() - width_);
    avoided_.pop_back();
    if (index < count_) split(index, work);
  }
  return true;
}

// Adds what the planner's shipment needs, lowered as far as it is quick to go. A vector that is
// left too high costs time, but no accuracy.
void BoundarySearch::add_lowered(StepLimit& work) {
  constexpr double kPatience = 1e6;
  std::vector<State> lowest(width_), trial;
  planner_.shipment().needs(lowest.data());
  for (std::size_t i = 0; i < width_ && !work.spent(); ++i) {
    // Most components cannot fall at all, so one step down is tried before halving.
    for (int least = 0, tried = lowest[i] - 1; least < lowest[i]; tried = (least + lowest[i]) / 2) {
      trial = lowest;
      trial[i] = static_cast<State>(tried);
      const Outcome outcome = work.lend(
          kPatience, [&](StepLimit& part) { return planner_.decide(trial.data(), part); });
      if (outcome == Outcome::kFound) {
        planner_.shipment().needs(lowest.data());
      } else {
        least = tried + 1;
      }
    }
  }
  vectors_.insert(vectors_.end(), lowest.begin(), lowest.end());
  ++count_;
}

// The state is above vector `index`, so one component must fall below that vector. The result is
// maximal only if each other component that could rise still has a witness: an earlier vector
// that this one step up would reach. (Kavvadias and Stavropoulos's rule for transversals.)
void BoundarySearch::split(std::size_t index, StepLimit& work) {
  constexpr State kNone = std::numeric_limits<State>::max();
  const State* reached = vector(index);
  // For each component with witnesses, the least that they ask of every component.
  std::vector<std::size_t> held;
  witnesses_.clear();
  work.spend(1 + index * width_ / 32);
  for (std::size_t earlier = 0; earlier < index; ++earlier) {
    const State* witness = vector(earlier);
    if (count_above(witness, state_.data(), width_) != 1) continue;
    std::size_t j = 0;
    while (witness[j] <= state_[j]) ++j;
    if (witness[j] != state_[j] + 1) continue;
    const std::size_t slot = std::find(held.begin(), held.end(), j) - held.begin();
    if (slot == held.size()) {
      held.push_back(j);
      witnesses_.resize(witnesses_.size() + width_, kNone);
    }
    State* least = witnesses_.data() + slot * width_;
    for (std::size_t i = 0; i < width_; ++i) least[i] = std::min(least[i], witness[i]);
    work.spend(1 + width_ / 4);
  }
  for (std::size_t i = 0; i < width_; ++i) {
    bool maximal = reached[i] > 0;
    for (std::size_t slot = 0; maximal && slot < held.size(); ++slot) {
      maximal = held[slot] == i || witnesses_[slot * width_ + i] < reached[i];
    }
    if (!maximal) continue;
    work.spend(1 + width_ / 16);
    waiting_.insert(waiting_.end(), state_.begin(), state_.end());
    waiting_[waiting_.size() - width_ + i] = reached[i] - 1;
    avoided_.push_back(index + 1);
  }
}

}  // namespace polystate::delivery
