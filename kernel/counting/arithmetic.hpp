// The inner loops of the counting sweep.
#pragma once

#include <cstddef>

namespace polystate::counting {

constexpr std::size_t kBlock = 16;

// Some cells times a scale, to be added at first … end - 1.
struct Scaled {
  const double* cells;
  std::ptrdiff_t first, end;
  double scale;
};

// Sets to[0 … length) to the sum of the terms. It takes a block at a time and masks what lies
// outside a term, so kBlock cells on either side of each must be there to read, and finite.
void weighted_sum(double* to, const Scaled* terms, std::size_t count, std::size_t length);

double dot(const double* a, const double* b, std::size_t length);

}  // namespace polystate::counting
