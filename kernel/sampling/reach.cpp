#include "reach.hpp"

#include <queue>
#include <tuple>
#include <utility>

namespace polystate::sampling {
namespace {

constexpr std::uint32_t kSourceNode = 0, kSinkNode = 1;

class ReachJudge : public Judge {
 public:
  ReachJudge(const FlowNetwork& network, Budget& budget)
      : Judge(network.arities().size()),
        leaving_(network.nodes),
        entering_(network.nodes),
        by_(network.nodes),
        queue_(network.nodes + 1),
        work_(network.links.size() + network.nodes),
        pacer_(budget) {
    for (const Link& link : network.links) {
      if (link.amounts.back() == 0) continue;
      const auto full = std::find(link.amounts.begin(), link.amounts.end(), link.amounts.back());
      const State least = full - link.amounts.begin();
      const Way way{link.tail, link.head, least ? link.component : 0, least};
      if (link.head == kSinkNode) {
        demands_.push_back(way);
        continue;
      }
      add(way);
      if (!link.directed) add({way.head, way.tail, way.component, way.least});
    }
  }

  Value value(const State* state) override {
    search(kSourceNode, leaving_, state);
    return unmet(state) == nullptr;
  }

  Value explain(const State* state, const Box& box, std::vector<Range>& reason) override {
    for (Range& range : reason) range = box[range.component];
    auto keep_open = [&](const Way& way) {
      reason[way.component].low = std::max(reason[way.component].low, way.least);
    };
    auto keep_closed = [&](const Way& way) {
      reason[way.component].high = std::min<State>(reason[way.component].high, way.least - 1);
    };
    grow_safest_tree(state, box);
    const Way* demand = unmet(state);
    if (!demand) {
      for (const Way& last : demands_) {
        for (const Way* way = &last; way; way = std::exchange(by_[way->tail], nullptr)) {
          keep_open(*way);
        }
      }
    } else if (!demand->is_open(state)) {
      keep_closed(*demand);
    } else {
      // The nodes that lead to the terminal are mostly far fewer than those that the source
      // reaches.
      const std::size_t count = search(demand->tail, entering_, state);
      for (std::size_t i = 0; i < count; ++i) {
        for (const Way& way : entering_[queue_[i]]) {
          if (!reached_[way.head]) keep_closed(way);
        }
      }
    }
    return demand == nullptr;
  }

 private:
  // It is open while its component is in state `least` or above.
  struct Way {
    std::uint32_t tail, head, component;
    State least;

    bool is_open(const State* state) const { return state[component] >= least; }
  };
  using Ways = std::vector<std::vector<Way>>;

  void add(const Way& way) {
    leaving_[way.tail].push_back(way);
    entering_[way.head].push_back({way.head, way.tail, way.component, way.least});
  }

  const Way* unmet(const State* state) const {
    for (const Way& demand : demands_) {
      if (!reached_[demand.tail] || !demand.is_open(state)) return &demand;
    }
    return nullptr;
  }

  std::size_t search(std::uint32_t start, const Ways& ways, const State* state) {
    pacer_.tick(work_);
    reached_.assign(ways.size(), false);
    reached_[queue_[0] = start] = true;
    std::size_t count = 1;
    for (std::size_t next = 0; next < count; ++next) {
      for (const Way& way : ways[queue_[next]]) {
        const bool is_new = way.is_open(state) & !reached_[way.head];
        reached_[way.head] |= is_new;
        queue_[count] = way.head;
        count += is_new;
      }
    }
    return count;
  }

  // Prim's search for the tree whose links are least likely to be closed elsewhere in the box.
  void grow_safest_tree(const State* state, const Box& box) {
    struct Entry {
      double risk;
      std::size_t age;
      const Way* way;
      bool operator<(const Entry& other) const {
        return std::tie(risk, age) > std::tie(other.risk, other.age);
      }
    };
    pacer_.tick(8 * work_);
    std::priority_queue<Entry> waiting;
    std::size_t age = 0;
    reached_.assign(leaving_.size(), false);
    auto enter = [&](std::uint32_t node, const Way* by) {
      reached_[node] = true;
      by_[node] = by;
      for (const Way& way : leaving_[node]) {
        if (reached_[way.head] || !way.is_open(state)) continue;
        const Range& range = box[way.component];
        const double risk = box.risk({way.component, std::max(way.least, range.low), range.high});
        waiting.push({risk, age++, &way});
      }
    };
    enter(kSourceNode, nullptr);
    while (!waiting.empty()) {
      const Way* way = waiting.top().way;
      waiting.pop();
      if (!reached_[way->head]) enter(way->head, way);
    }
  }

  // A way of `entering_` is turned round.
  Ways leaving_, entering_;
  std::vector<Way> demands_;
  std::vector<const Way*> by_;
  std::vector<std::uint8_t> reached_;
  std::vector<std::uint32_t> queue_;
  std::size_t work_;
  Pacer pacer_;
};

}  // namespace

bool asks_only_for_reach(const FlowNetwork& network) {
  Value left = network.ceiling;
  std::size_t demands = 0;
  for (const Link& link : network.links) {
    if (link.tail == kSinkNode) return false;
    if (link.head == kSinkNode) {
      if ((left -= link.amounts.back()) < 0) return false;
      ++demands;
      continue;
    }
    for (Value amount : link.amounts) {
      if (amount != 0 && amount != network.ceiling) return false;
    }
  }
  // For one demand, a single augmenting path is as quick.
  return !network.graded && !network.arities().empty() && left == 0 && demands > 1;
}

std::unique_ptr<Judge> reach_judge(const FlowNetwork& network, Budget& budget) {
  return std::make_unique<ReachJudge>(network, budget);
}

}  // namespace polystate::sampling
