#include "packing.hpp"

#include <numeric>

namespace polystate::delivery {
namespace {

constexpr double kTiny = 1e-10;
constexpr double kInfinity = std::numeric_limits<double>::infinity();

}  // namespace

void Packing::reset(std::size_t rows, std::size_t columns) {
  rows_ = rows;
  columns_ = columns;
  given_.assign(rows * columns, 0);
  limits_.assign(rows, 0);
  ranges_.assign(columns, 0);
}

double Packing::range_of(std::size_t variable) const {
  return variable < columns_ ? ranges_[variable] : kInfinity;
}

double Packing::solve(StepLimit& work) {
  tableau_.resize((rows_ + 1) * (columns_ + 1));
  for (std::size_t i = 0; i < rows_; ++i) {
    std::copy_n(given_.data() + i * columns_, columns_, row(i));
    row(i)[columns_] = limits_[i];
  }
  std::fill_n(row(rows_), columns_, -1.0);
  row(rows_)[columns_] = 0;
  non_basic_.resize(columns_);
  basic_.resize(rows_);
  std::iota(non_basic_.begin(), non_basic_.end(), 0);
  std::iota(basic_.begin(), basic_.end(), columns_);
  flipped_.assign(columns_ + rows_, false);

  const std::size_t patience = 2 * (rows_ + columns_);
  for (std::size_t step = 0; step < 10 * patience && improve(step > patience); ++step) {
    work.spend(1 + tableau_.size() / 16);
  }
  solution_.assign(columns_, 0);
  for (std::size_t i = 0; i < rows_; ++i) {
    if (basic_[i] < columns_) solution_[basic_[i]] = row(i)[columns_];
  }
  for (std::size_t j = 0; j < columns_; ++j) {
    const double x = flipped_[j] ? ranges_[j] - solution_[j] : solution_[j];
    solution_[j] = x > 0 ? std::min(x, ranges_[j]) : 0;
  }
  return dual_bound();
}

// One step of the simplex method. Being `cautious` is Bland's rule, which cannot cycle.
bool Packing::improve(bool cautious) {
  const double* objective = row(rows_);
  std::size_t entering = columns_;
  for (std::size_t j = 0; j < columns_; ++j) {
    if (!(objective[j] < -kTiny)) continue;
    if (entering == columns_ ||
        (cautious ? non_basic_[j] < non_basic_[entering] : objective[j] < objective[entering])) {
      entering = j;
    }
  }
  if (entering == columns_) return false;

  double step = range_of(non_basic_[entering]);
  std::size_t leaving = rows_;
  for (std::size_t i = 0; i < rows_; ++i) {
    const double rate = row(i)[entering], value = row(i)[columns_];
    if (-kTiny <= rate && rate <= kTiny) continue;
    const double reach = std::max(0.0, (rate > 0 ? value : value - range_of(basic_[i])) / rate);
    if (reach < step || (reach == step && leaving < rows_ && basic_[i] < basic_[leaving])) {
      step = reach;
      leaving = i;
    }
  }
  if (step == kInfinity) return false;
  if (leaving == rows_) {
    for (std::size_t i = 0; i <= rows_; ++i) {
      row(i)[columns_] -= step * row(i)[entering];
      row(i)[entering] *= -1;
    }
    flipped_[non_basic_[entering]] ^= 1;
    return true;
  }
  if (double* own = row(leaving); own[entering] < 0) {
    for (std::size_t j = 0; j <= columns_; ++j) own[j] = -own[j];
    own[columns_] += range_of(basic_[leaving]);
    flipped_[basic_[leaving]] ^= 1;
  }
  pivot(leaving, entering);
  return true;
}

void Packing::pivot(std::size_t leaving, std::size_t entering) {
  const std::size_t width = columns_ + 1;
  double* own = row(leaving);
  const double inverse = 1 / own[entering];
  own[entering] = 1;
  for (std::size_t j = 0; j < width; ++j) own[j] *= inverse;
  for (std::size_t i = 0; i <= rows_; ++i) {
    double* other = row(i);
    const double factor = other[entering];
    if (i == leaving || factor == 0) continue;
    other[entering] = 0;
    for (std::size_t j = 0; j < width; ++j) other[j] -= factor * own[j];
  }
  std::swap(basic_[leaving], non_basic_[entering]);
}

// For any y ≥ 0, Σ x ≤ y · b + Σ range · max(0, 1 - y · column).
double Packing::dual_bound() {
  constexpr double kRoundingError = 1e-11;
  double bound = 0;
  gains_.assign(columns_, 1);
  for (std::size_t j = 0; j < columns_; ++j) {
    const double dual = row(rows_)[j];
    if (non_basic_[j] < columns_ || !(dual > 0)) continue;
    if (dual == kInfinity) return kInfinity;
    const std::size_t i = non_basic_[j] - columns_;
    bound += dual * limits_[i];
    for (std::size_t k = 0; k < columns_; ++k) gains_[k] -= dual * entry(i, k);
  }
  for (std::size_t j = 0; j < columns_; ++j) {
    bound += ranges_[j] * std::max(0.0, gains_[j] + kRoundingError);
  }
  return bound * (1 + kRoundingError);
}

}  // namespace polystate::delivery
