#include "counting/table.hpp"

#include <utility>

#include "platform.hpp"

namespace polystate::counting {
namespace {

constexpr Count kLargestTotal = Count{1} << 61;
constexpr unsigned kKeyBits = 63;
constexpr const char* kTooMany = "too many counts must be kept at once";

void require(bool holds, const char* what) {
  if (!holds) throw std::invalid_argument(what);
}

}  // namespace

Table::Table(Counters counters) : counters_(std::move(counters)) {
  for (std::uint32_t arity : arities()) {
    require(arity > 0, "each level needs a state");
    offsets_.push_back(offsets_.back() + arity);
  }
  require(width() > 0 && counters_.addends.size() == offsets_.back() * width(), "addends misfit");
  windows_.resize((depth() + 1) * width());
  double classes = 1;
  for (std::size_t counter = 0; counter < width(); ++counter) {
    const Count span = open_windows(counter);
    classes *= counters_.thresholds[counter].size() + 1;
    widest_ *= span + 1;
    if (counter + 1 < width()) shifts_.push_back(shifts_.back() + highest_bit(span | 1) + 1);
  }
  if (shifts_.back() > kKeyBits) throw LimitReached(kTooMany);
  require(counters_.outcomes.size() == classes, "one outcome to a combination of classes");
  for (Node outcome : counters_.outcomes) require(outcome < terminals(), "no such outcome");
}

// Sets a counter's window before each level, and returns the widest span of them.
Count Table::open_windows(std::size_t counter) {
  const std::vector<Count>& thresholds = counters_.thresholds[counter];
  require(std::is_sorted(thresholds.begin(), thresholds.end()), "thresholds must rise");
  require(thresholds.empty() || thresholds.front() >= 0, "thresholds must not be negative");
  std::vector<Count> most{0};
  for (Level level = 0; level < depth(); ++level) {
    Count largest = 0;
    for (std::size_t state = 0; state < arities()[level]; ++state) {
      const Count addend = addends(level, state)[counter];
      require(addend >= 0 && addend < kLargestTotal - most.back(), "an addend is out of range");
      largest = std::max(largest, addend);
    }
    most.push_back(most.back() + largest);
  }
  Count span = 0;
  for (Level level = 0; level <= depth() && !thresholds.empty(); ++level) {
    const Count high = std::min(most[level], thresholds.back());
    const Count low =
        std::clamp<Count>(thresholds.front() - 1 - (most.back() - most[level]), 0, high);
    windows_[level * width() + counter] = {low, high};
    span = std::max(span, high - low);
  }
  return span;
}

Count Table::total(Level level, std::uint64_t key, std::size_t counter) const {
  const std::uint64_t below_next = (std::uint64_t{1} << shifts_[counter + 1]) - 1;
  return windows(level)[counter].low + ((key & below_next) >> shifts_[counter]);
}

// Finds the planes that the moves reach, and the range of the first counter in each.
void Table::link_planes(Level level, const Rows& from, Links& links, Pacer& pacer) const {
  const std::size_t arity = arities()[level], last = width() - 1;
  links.runs.clear();
  for (std::uint32_t row = 0; row < from.size(); ++row) {
    if (row == 0 || (from[row].key ^ from[row - 1].key) > first_mask()) links.runs.push_back(row);
  }
  std::size_t slots = 4;
  while (slots < 2 * links.runs.size() * arity) slots *= 2;
  links.runs.push_back(from.size());
  links.slots.assign(slots, Links::kNone);
  links.planes.clear();
  links.plane_targets.clear();

  auto plane_of = [&](std::uint64_t key) {
    std::size_t at = (mix(0, key) >> 16) & (slots - 1);
    for (; links.slots[at] != Links::kNone; at = (at + 1) & (slots - 1)) {
      if (links.planes[links.slots[at]].key == key) return links.slots[at];
    }
    links.planes.push_back({key, kLargestTotal, 0, 0});
    return links.slots[at] = links.planes.size() - 1;
  };
  const Window* next = windows(level + 1);
  for (std::size_t run = 0; run + 1 < links.runs.size(); ++run, pacer.tick(arity)) {
    const std::uint64_t lowest = from[links.runs[run]].key,
                        highest = from[links.runs[run + 1] - 1].key;
    for (std::size_t state = 0; state < arity; ++state) {
      std::uint64_t key = 0;
      for (std::size_t i = 1; i < last; ++i) {
        const Count moved = next[i].clamp(total(level, lowest, i) + addends(level, state)[i]);
        key |= std::uint64_t(moved - next[i].low) << shifts_[i];
      }
      Row& plane = links.planes[links.plane_targets.emplace_back(plane_of(key))];
      const FirstCounter moved = first_counter(level, state);
      plane.first = std::min(plane.first, moved(lowest));
      plane.last = std::max(plane.last, moved(highest));
    }
  }
}

Table::FirstCounter Table::first_counter(Level level, std::size_t state) const {
  if (width() == 1) return {0, 0, {0, 0}};
  const Window &own = windows(level)[0], &next = windows(level + 1)[0];
  return {first_mask(), own.low + addends(level, state)[0] - next.low, {0, next.high - next.low}};
}

// A row is found by its place in its plane, since hashing each would take most of a sweep's time.
void Table::link(Level level, const Rows& from, Rows& to, Links& links, Budget& budget) const {
  const std::size_t arity = arities()[level], moves = from.size() * arity;
  if (moves >> 31) throw LimitReached(kTooMany);
  Pacer pacer(budget);
  link_planes(level, from, links, pacer);
  std::size_t places = 0;
  for (Row& plane : links.planes) {
    plane.start = std::exchange(places, places + plane.size());
    if (places >> 31) throw LimitReached(kTooMany);
  }

  links.slots.assign(places, Links::kNone);
  links.targets.resize(moves);
  for (std::size_t run = 0; run + 1 < links.runs.size(); ++run) {
    for (std::size_t state = 0; state < arity; ++state) {
      const Row plane = links.planes[links.plane_targets[run * arity + state]];
      const FirstCounter moved = first_counter(level, state);
      for (std::size_t row = links.runs[run], end = links.runs[run + 1]; row < end; ++row) {
        const std::uint32_t place = plane.start + (moved(from[row].key) - plane.first);
        links.targets[row * arity + state] = place;
        links.slots[place] = 0;
      }
    }
  }
  to.resize(places - std::count(links.slots.begin(), links.slots.end(), Links::kNone));
  std::uint32_t rows = 0;
  for (const Row& plane : links.planes) {
    for (std::size_t i = 0; i < plane.size(); ++i) {
      if (links.slots[plane.start + i] == Links::kNone) continue;
      to[rows] = {plane.key + plane.first + i, kLargestTotal, 0, 0};
      links.slots[plane.start + i] = rows++;
    }
  }

  links.earlier.resize(moves);
  links.latest.assign(rows, Links::kNone);
  const Window next = windows(level + 1)[width() - 1];
  std::uint32_t move = 0;
  for (const Row source : from) {
    for (std::size_t state = 0; state < arity; ++state, ++move) {
      const std::uint32_t row = links.targets[move] = links.slots[links.targets[move]];
      const Count added = last_addend(level, state);
      to[row].first = std::min(to[row].first, next.clamp(source.first + added));
      to[row].last = std::max(to[row].last, next.clamp(source.last + added));
      links.earlier[move] = std::exchange(links.latest[row], move);
    }
    pacer.tick(arity);
  }
  for (std::size_t row = 1; row < to.size(); ++row) {
    to[row].start = to[row - 1].start + to[row - 1].size();
    if (to[row].start >> 60) throw LimitReached(kTooMany);
  }
}

Buffer<Node> Table::outcomes(const Rows& rows, Budget& budget) const {
  const auto& thresholds = counters_.thresholds;
  auto class_of = [&](std::size_t counter, Count total) {
    const std::vector<Count>& own = thresholds[counter];
    return std::upper_bound(own.begin(), own.end(), total) - own.begin();
  };
  Buffer<Node> found(budget);
  found.reserve(cells_of(rows));
  Pacer pacer(budget);
  for (const Row& row : rows) {
    std::size_t place = 0;
    for (std::size_t counter = 0; counter + 1 < width(); ++counter) {
      place += class_of(counter, total(depth(), row.key, counter));
      place *= thresholds[counter + 1].size() + 1;
    }
    for (Count total = row.first; total <= row.last; ++total, pacer.tick()) {
      found.push_back(counters_.outcomes[place + class_of(width() - 1, total)]);
    }
  }
  return found;
}

}  // namespace polystate::counting
