#include "monotone.hpp"

#include "../delivery/planner.hpp"
#include "platform.hpp"

namespace polystate::sampling {
namespace {

class MonotoneJudge : public Judge {
 public:
  using Judge::Judge;

  Value value(const State* state) override { return path_under(state) != nullptr; }

  Value explain(const State* state, const Box& box, std::vector<Range>& reason) override {
    if (const State* path = path_under(state)) {
      for (Range& range : reason) {
        range = box[range.component];
        range.low = std::max(range.low, path[range.component]);
      }
      return 1;
    }
    // A failure is raised as far as it stays one, first where most is to be gained.
    raised_.assign(state, state + reason.size());
    gains_.clear();
    for (Range& range : reason) {
      range.low = box[range.component].low;
      gains_.push_back({-box.risk(range), range.component});
    }
    std::sort(gains_.begin(), gains_.end());
    for (const auto& [gain, component] : gains_) {
      if (gain == 0) break;
      raised_[component] = box[component].high;
      if (path_under(raised_.data())) raised_[component] = state[component];
      reason[component].high = raised_[component];
    }
    return 0;
  }

 private:
  // A path vector at or below the state, or nothing. It is valid until the next call.
  virtual const State* path_under(const State* state) = 0;

  std::vector<State> raised_;
  std::vector<std::pair<double, std::uint32_t>> gains_;
};

class ListJudge : public MonotoneJudge {
 public:
  ListJudge(const PathList& list, Budget& budget)
      : MonotoneJudge(list.arities().size()), list_(list), pacer_(budget) {}

 private:
  const State* path_under(const State* state) override { return list_.path_under(state, pacer_); }

  const PathList& list_;
  Pacer pacer_;
};

class DeliveryJudge : public MonotoneJudge {
 public:
  DeliveryJudge(const delivery::Network& network, Budget& budget)
      : MonotoneJudge(network.arities.size()),
        planner_(network, budget),
        needs_(network.arities.size()) {}

  Value value(const State* state) override { return planner_.delivers(state); }

 private:
  const State* path_under(const State* state) override {
    if (!planner_.delivers(state)) return nullptr;
    planner_.shipment().needs(needs_.data());
    return needs_.data();
  }

  delivery::Planner planner_;
  std::vector<State> needs_;
};

}  // namespace

PathList::PathList(const Rows& rows, Budget& budget)
    : Structure(rows.arities),
      rows_(rows.states, rows.states + rows.count * rows.columns(), budget),
      starts_{0},
      satisfied_(budget) {
  for (std::uint32_t arity : arities()) starts_.push_back(starts_.back() + arity);
  satisfied_.resize((rows.count + 63) / 64 * starts_.back());
  Pacer pacer(budget);
  for (std::size_t row = 0; row < rows.count; ++row) {
    std::uint64_t* group = &satisfied_[row / 64 * starts_.back()];
    for (std::size_t column = 0; column < rows.columns(); ++column) {
      for (std::size_t i = starts_[column] + rows.at(row, column); i < starts_[column + 1]; ++i) {
        group[i] |= std::uint64_t{1} << row % 64;
      }
    }
    pacer.tick(starts_.back());
  }
}

const State* PathList::path_under(const State* state, Pacer& pacer) const {
  const std::size_t columns = arities().size();
  pacer.tick(rows_.size() / 64 + columns);
  for (std::size_t first = 0, row = 0; first < satisfied_.size(); first += starts_.back()) {
    std::uint64_t met = ~std::uint64_t{0};
    for (std::size_t column = 0; column < columns && met; ++column) {
      met &= satisfied_[first + starts_[column] + state[column]];
    }
    if (met) return &rows_[(row + lowest_bit(met)) * columns];
    row += 64;
  }
  return nullptr;
}

std::unique_ptr<Judge> PathList::judge(Budget& budget) const {
  return std::make_unique<ListJudge>(*this, budget);
}

std::unique_ptr<Judge> DeliveryPlans::judge(Budget& budget) const {
  return std::make_unique<DeliveryJudge>(network_, budget);
}

}  // namespace polystate::sampling
