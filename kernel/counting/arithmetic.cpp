#include "counting/arithmetic.hpp"

#include <algorithm>
#include <array>
#include <cstring>

#include "platform.hpp"

namespace polystate::counting {
namespace {

using Lanes = FourDoubles;
constexpr std::size_t kLanes = 4, kGroup = kBlock / kLanes;

// A block of zeros, one of ones and one of zeros, from which any edge of a term can be read.
constexpr auto kEdges = [] {
  std::array<double, 3 * kBlock> edges{};
  for (std::size_t i = kBlock; i < 2 * kBlock; ++i) edges[i] = 1;
  return edges;
}();

void sum_blocks(double* to, const Scaled* terms, std::size_t count, std::size_t length) {
  constexpr std::ptrdiff_t kSize = kBlock;
  for (std::size_t next = 0; next < length; next += kBlock) {
    // The last block overlaps the one before it, which only writes some cells twice.
    const std::ptrdiff_t at = length < kBlock ? 0 : std::min(next, length - kBlock);
    Lanes sums[kGroup] = {};
    for (const Scaled* term = terms; term != terms + count; ++term) {
      const std::ptrdiff_t first = term->first - at, end = term->end - at;
      if (first >= kSize || end <= 0) continue;
      const double* const from = term->cells - first;
      prefetch(from + 4 * kBlock);
      prefetch(from + 4 * kBlock + kBlock / 2);
      const double* const begun = &kEdges[kSize - std::max<std::ptrdiff_t>(first, 0)];
      const double* const unfinished = &kEdges[2 * kSize - std::min(end, kSize)];
      const bool is_whole = first <= 0 && end >= kSize;
      for (std::size_t group = 0; group < kGroup; ++group) {
        Lanes cells, left, right;
        std::memcpy(&cells, from + group * kLanes, sizeof cells);
        if (!is_whole) {
          std::memcpy(&left, begun + group * kLanes, sizeof left);
          std::memcpy(&right, unfinished + group * kLanes, sizeof right);
          cells *= left * right;
        }
        sums[group] += term->scale * cells;
      }
    }
    if (length < kBlock) {
      for (std::size_t i = 0; i < length; ++i) to[i] = sums[i / kLanes][i % kLanes];
    } else {
      for (std::size_t group = 0; group < kGroup; ++group) {
        std::memcpy(to + at + group * kLanes, &sums[group], sizeof(Lanes));
      }
    }
  }
}

}  // namespace

void weighted_sum(double* to, const Scaled* terms, std::size_t count, std::size_t length) {
  run_in_lanes<Lanes>([=] { sum_blocks(to, terms, count, length); });
}

double dot(const double* a, const double* b, std::size_t length) {
  double sums[kLanes] = {};
  std::size_t at = 0;
  for (; at + kLanes <= length; at += kLanes) {
    for (std::size_t lane = 0; lane < kLanes; ++lane) sums[lane] += a[at + lane] * b[at + lane];
  }
  for (; at < length; ++at) sums[0] += a[at] * b[at];
  return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

}  // namespace polystate::counting
