// A linear program: maximise Σ x, where A x ≤ b and 0 ≤ x ≤ range, and nothing is negative.
#pragma once

#include "network.hpp"

namespace polystate::delivery {

class Packing {
 public:
  explicit Packing(const Budget& budget) : given_(budget), tableau_(budget) {}

  // Starts a program whose entries are all 0.
  void reset(std::size_t rows, std::size_t columns);
  double& entry(std::size_t row, std::size_t column) { return given_[row * columns_ + column]; }
  double& limit(std::size_t row) { return limits_[row]; }
  double& range(std::size_t column) { return ranges_[column]; }

  // An upper bound on the maximum. It is computed afresh from the dual values, so it holds
  // however far rounding has led the simplex method astray.
  double solve(StepLimit& work);
  // Close to the best x, with no guarantee.
  const std::vector<double>& solution() const { return solution_; }

 private:
  double* row(std::size_t index) { return tableau_.data() + index * (columns_ + 1); }
  double range_of(std::size_t variable) const;
  bool improve(bool cautious);
  void pivot(std::size_t leaving, std::size_t entering);
  double dual_bound();

  std::size_t rows_ = 0;
  std::size_t columns_ = 0;
  Buffer<double> given_;
  std::vector<double> limits_;
  std::vector<double> ranges_;
  std::vector<double> solution_;
  // Basic variable i is row(i)[columns] - Σ row(i)[j] · (non-basic variable j), and the last row
  // is the objective. Variables from `columns` on are slacks. A flipped x stands for range - x.
  Buffer<double> tableau_;
  std::vector<std::size_t> basic_;
  std::vector<std::size_t> non_basic_;
  std::vector<char> flipped_;
  std::vector<double> gains_;
};

}  // namespace polystate::delivery
