// The shape of the counting sweep's table: which totals each layer holds, and how layers link.
#pragma once

#include <algorithm>

#include "diagram.hpp"

namespace polystate::counting {

using Count = std::int64_t;

struct Counters {
  Arities arities;
  // For each state of each level, what it adds to each counter: 0 or more.
  std::vector<Count> addends;
  // For each counter, rising totals. The class of a total is the number of thresholds that it
  // reaches.
  std::vector<std::vector<Count>> thresholds;
  // The outcome for each combination of classes, the last counter changing fastest.
  std::vector<Node> outcomes;
  Node terminals;
};

// The cells that share all counters but the last, which runs from `first` to `last`. Only rows
// and cells within reach are stored, so nested counters cost no more than they must. Rows that
// differ only in the first counter make a plane, and stand together in rising order.
struct Row {
  std::uint64_t key;
  Count first, last;
  std::size_t start;

  std::size_t size() const { return static_cast<std::size_t>(last - first + 1); }
};
using Rows = Buffer<Row>;

inline std::size_t cells_of(const Rows& rows) { return rows.back().start + rows.back().size(); }

// Where a row's cells land when an addend moves them into another row: `low` cells on its first
// cell, then `middle` cells one to one from `target`, then the rest on its last cell.
struct Landing {
  Landing(const Row& from, Count addend, const Row& to) {
    const Count size = from.last - from.first + 1, first = from.first + addend;
    low = std::clamp<Count>(to.first - first, 0, size);
    middle = std::clamp<Count>(to.last - first + 1, 0, size) - low;
    target = std::clamp(first, to.first, to.last) - to.first;
  }

  std::size_t cell(std::size_t from, const Row& to) const {
    return from < low ? 0 : from < low + middle ? target + from - low : to.size() - 1;
  }

  std::size_t low, middle, target;
};

// The moves from one layer to the next. Move (row * arity + state) leads to row targets[move].
// Those into a row form a list: latest[row], then earlier[move] until kNone.
struct Links {
  static constexpr std::uint32_t kNone = ~std::uint32_t{0};
  explicit Links(const Budget& budget)
      : targets(budget),
        earlier(budget),
        latest(budget),
        runs(budget),
        plane_targets(budget),
        slots(budget),
        planes(budget) {}

  Buffer<std::uint32_t> targets, earlier, latest;
  // Scratch space: the first row of each plane, and the plane that each of its moves leads to.
  Buffer<std::uint32_t> runs, plane_targets, slots;
  // The next layer's planes, each as a Row along the first counter.
  Rows planes;
};

class Table {
 public:
  explicit Table(Counters counters);

  Level depth() const { return static_cast<Level>(counters_.arities.size()); }
  const Arities& arities() const { return counters_.arities; }
  Node terminals() const { return counters_.terminals; }
  const std::vector<Node>& listed_outcomes() const { return counters_.outcomes; }
  // Where a level's states start in a flat list; at depth(), the length of that list.
  std::size_t offset(Level level) const { return offsets_[level]; }
  // No layer has more cells than this.
  double widest() const { return widest_; }
  Count last_addend(Level level, std::size_t state) const {
    return addends(level, state)[width() - 1];
  }

  // Finds the rows that follow those before a level.
  void link(Level level, const Rows& from, Rows& to, Links& links, Budget& budget) const;
  // The outcome of each cell of the last layer.
  Buffer<Node> outcomes(const Rows& rows, Budget& budget) const;

 private:
  // Before a level, the totals that the rest of the sweep can tell apart. A lower total can reach
  // no threshold and a higher one has passed them all, so each counts as the nearest end.
  struct Window {
    Count low, high;
    Count clamp(Count total) const { return std::max(low, std::min(total, high)); }
  };

  // Where a move takes a row's first counter, as it stands in a key.
  struct FirstCounter {
    std::uint64_t mask;
    Count shift;
    Window window;
    Count operator()(std::uint64_t key) const { return window.clamp(Count(key & mask) + shift); }
  };

  std::size_t width() const { return counters_.thresholds.size(); }
  const Window* windows(Level level) const { return &windows_[level * width()]; }
  const Count* addends(Level level, std::size_t state) const {
    return &counters_.addends[(offsets_[level] + state) * width()];
  }
  Count total(Level level, std::uint64_t key, std::size_t counter) const;
  std::uint64_t first_mask() const {
    return width() == 1 ? 0 : (std::uint64_t{1} << shifts_[1]) - 1;
  }
  FirstCounter first_counter(Level level, std::size_t state) const;
  void link_planes(Level level, const Rows& from, Links& links, Pacer& pacer) const;
  Count open_windows(std::size_t counter);

  Counters counters_;
  std::vector<std::size_t> offsets_{0};
  std::vector<Window> windows_;
  // Where each counter but the last stands in a row's key; the last entry is the key's length.
  std::vector<unsigned> shifts_{0};
  double widest_ = 1;
};

}  // namespace polystate::counting
