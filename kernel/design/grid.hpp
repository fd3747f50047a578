// Exact amounts of resources, and a coarse grid over what may be left of them.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

namespace polystate::design {

// A whole number below 2 ** 127. Prices with all the digits of a float do not fit in one word.
struct Amount {
  std::uint64_t high, low;

  bool operator<(Amount other) const {
    return high != other.high ? high < other.high : low < other.low;
  }
  Amount operator-(Amount other) const {
    return {high - other.high - (low < other.low), low - other.low};
  }
  double rounded() const { return static_cast<double>(high) * 0x1p64 + static_cast<double>(low); }
  // The amount over 2 ** shift, rounded down, or 2 ** 32 if that is less.
  std::uint64_t shifted(unsigned shift) const {
    Amount part = *this;
    if (shift >= 64)
      part = {0, high >> (shift - 64)};
    else if (shift > 0)
      part = {high >> shift, high << (64 - shift) | low >> shift};
    return part.high || part.low >> 32 ? std::uint64_t{1} << 32 : part.low;
  }
};

// One for each resource.
using Amounts = std::vector<Amount>;

inline bool fits(const Amounts& costs, const Amounts& limits) {
  for (std::size_t k = 0; k < costs.size(); ++k) {
    if (limits[k] < costs[k]) return false;
  }
  return true;
}

// Amounts are rounded down to cells, so whatever fits a budget fits its cell too.
class Grid {
 public:
  // The finest grid of at most so many cells. A limit that `dearest` fits takes only one step.
  Grid(const Amounts& limits, const Amounts& dearest, double most_cells) : limits_(limits) {
    for (std::size_t k = 0; k < limits.size(); ++k) {
      shifts_.push_back(limits[k] < dearest[k] ? 0 : 127);
    }
    for (;;) {
      double cells = 1;
      std::size_t longest = 0;
      for (std::size_t k = 0; k < limits.size(); ++k) {
        cells *= static_cast<double>(steps(k));
        if (steps(k) > steps(longest)) longest = k;
      }
      if (cells <= std::max(most_cells, 1.0)) break;
      ++shifts_[longest];
    }
  }

  std::size_t steps(std::size_t k) const { return limits_[k].shifted(shifts_[k]) + 1; }
  std::size_t cells() const { return cell(limits_) + 1; }
  const Amounts& limits() const { return limits_; }

  // The first resource changes fastest.
  std::size_t cell(const Amounts& amounts) const {
    std::size_t index = 0;
    for (std::size_t k = amounts.size(); k-- > 0;) {
      index = index * steps(k) + amounts[k].shifted(shifts_[k]);
    }
    return index;
  }

  bool is_finer_than(const Grid& other) const {
    for (std::size_t k = 0; k < shifts_.size(); ++k) {
      if (shifts_[k] < other.shifts_[k]) return true;
    }
    return false;
  }

  // The runs of neighbouring cells that can pay these costs, each as its first cell and its end.
  std::vector<std::pair<std::size_t, std::size_t>> paying(const Amounts& costs) const {
    std::vector<std::pair<std::size_t, std::size_t>> runs{{costs[0].shifted(shifts_[0]), steps(0)}};
    std::size_t stride = steps(0);
    for (std::size_t k = 1; k < costs.size(); stride *= steps(k++)) {
      decltype(runs) more;
      for (std::size_t step = costs[k].shifted(shifts_[k]); step < steps(k); ++step) {
        for (auto [first, end] : runs)
          more.emplace_back(first + step * stride, end + step * stride);
      }
      runs = std::move(more);
    }
    return runs;
  }

 private:
  Amounts limits_;
  std::vector<unsigned> shifts_;
};

}  // namespace polystate::design
