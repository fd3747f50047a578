// Going back, each state learns the fate of each slot: how likely its node is to end up joined to
// the terminal. A node that leaves shares the fate of the rest of its block, and if there is no
// rest, its fate is sealed. Weighted by the states' own probabilities, that is the node's answer.
#include "reach.hpp"

#include <array>

#include "frontier/sweep.hpp"

namespace polystate::connectivity {
namespace {

using frontier::kDecided, frontier::kFailed, frontier::Passed;

constexpr std::size_t kStatesToATask = 4096;

struct Fate {
  double cut_off = 0, joined = 0;

  void add(double weight, const Fate& other) {
    cut_off += weight * other.cut_off;
    joined += weight * other.joined;
  }
};

constexpr Fate kCutOff{1, 0}, kJoined{0, 1};

struct Departure {
  unsigned slot, heir;
  bool marked;
};

std::size_t departures_at(const Schedule& schedule, Level level) {
  std::size_t count = 0;
  schedule.with_state([&](auto any) {
    schedule.follow(level, 0, any, [&](unsigned, unsigned, bool) { ++count; });
  });
  return count;
}

// From the fates `below` a level, those of its states `first` … `end` - 1. Their share in the
// answer of each node that leaves at the level is added to `shares`.
template <class Leaders>
void pull(const Schedule& schedule, State<Leaders> before, const Passed& passed,
          const double* chances, const Fate* below, std::size_t first, std::size_t end, Fate* above,
          Fate* shares) {
  const frontier::Extent& extent = schedule.levels()[passed.level];
  const unsigned slots = schedule.slots();
  std::vector<Departure> departures(departures_at(schedule, passed.level));
  std::array<Fate, Leaders::kSlots> fates;
  for (std::size_t index = first; index < end; ++index) {
    schedule.read(&passed.keys[index * extent.words_before], before);
    Fate* own = above + (kDecided + index) * slots;
    std::fill_n(own, slots, Fate{});
    for (unsigned value = 0; value < extent.arity; ++value) {
      State<Leaders> state = before;
      std::size_t count = 0;
      schedule.follow(passed.level, value, state, [&](unsigned slot, unsigned heir, bool marked) {
        departures[count++] = {slot, heir, marked};
      });
      const std::size_t target = passed.targets[index * extent.arity + value];
      std::copy_n(below + target * slots, slots, fates.begin());
      while (count-- > 0) {
        const auto [slot, heir, marked] = departures[count];
        fates[slot] = marked ? kJoined : kCutOff;
        fates[slot] = fates[heir];
        shares[count].add(passed.masses[kDecided + index] * chances[value], fates[slot]);
      }
      for (unsigned slot = 0; slot < slots; ++slot) own[slot].add(chances[value], fates[slot]);
    }
  }
}

}  // namespace

Buffer<double> reach(const Schedule& schedule, const double* probabilities, double keep,
                     Budget& budget) {
  const unsigned slots = schedule.slots();
  std::size_t nodes = 0;
  for (Level level = 0; level < schedule.levels().size(); ++level) {
    nodes += departures_at(schedule, level);
  }
  Buffer<double> result(2 * nodes, 0, budget);
  // The fates of each target. After a failure the terminal's block is closed, so all are cut off.
  Buffer<Fate> below(budget), above(kDecided * slots, kCutOff, budget);
  auto turn = [&](const Buffer<Word>& keys) {
    below.assign((kDecided + keys.size()) * slots, kCutOff);
  };
  auto visit = [&](const Passed& passed) {
    const std::size_t states = passed.masses.size() - kDecided;
    const std::size_t tasks = (states + kStatesToATask - 1) / kStatesToATask;
    const std::size_t leaving = departures_at(schedule, passed.level);
    above.resize(std::max(above.size(), passed.masses.size() * slots));
    Buffer<Fate> shares(tasks * leaving, Fate{}, budget);
    budget.for_each_task(tasks, [&](std::size_t task, unsigned) {
      const std::size_t first = task * kStatesToATask;
      std::vector<Fate> own(leaving);
      schedule.with_state([&](auto state) {
        pull(schedule, state, passed, probabilities + passed.offset, below.data(), first,
             std::min(first + kStatesToATask, states), above.data(), own.data());
      });
      std::copy(own.begin(), own.end(), shares.begin() + task * leaving);
    });
    nodes -= leaving;
    for (std::size_t node = 0; node < leaving; ++node) {
      Fate total{passed.masses[kFailed], 0};
      for (std::size_t task = 0; task < tasks; ++task) total.add(1, shares[task * leaving + node]);
      result[2 * (nodes + node)] = total.cut_off;
      result[2 * (nodes + node) + 1] = total.joined;
    }
    below.swap(above);
  };
  frontier::sweep_back(schedule, probabilities, keep, true, turn, visit, budget);
  return result;
}

}  // namespace polystate::connectivity
