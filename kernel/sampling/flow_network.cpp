#include "flow_network.hpp"

#include <limits>
#include <queue>

#include "reach.hpp"

namespace polystate::sampling {
namespace {

constexpr std::uint32_t kSource = 0, kSink = 1;
constexpr std::uint32_t kUnreached = std::numeric_limits<std::uint32_t>::max();

// Augmenting paths. Way 2i runs along link i, and way 2i + 1 against it.
template <class Amount>
class FlowJudge : public Judge {
 public:
  FlowJudge(const FlowNetwork& network, Budget& budget)
      : Judge(network.arities().size()),
        network_(network),
        leaving_(network.nodes),
        room_(2 * network.links.size()),
        queue_(network.nodes + 1),
        pacer_(budget) {
    for (const Link& link : network.links) {
      for (auto [from, to] : {std::pair{link.tail, link.head}, {link.head, link.tail}}) {
        leaving_[from].push_back({static_cast<std::uint32_t>(ends_.size()), to});
        ends_.push_back(to);
      }
    }
    // A search takes the last way first, and should head for the sink.
    std::fill(room_.begin(), room_.end(), 1);
    std::vector<std::size_t> ranks(network.nodes, network.nodes);
    for (std::size_t i = 0, count = search_widely(kSink, kUnreached); i < count; ++i) {
      ranks[queue_[i]] = i;
    }
    for (auto& ways : leaving_) {
      std::stable_sort(ways.begin(), ways.end(),
                       [&](Way a, Way b) { return ranks[a.end] > ranks[b.end]; });
    }
  }

  // The first paths are found depth first, which is quicker; only shortest ones bound their number.
  Value value(const State* state) override {
    std::size_t paths = 0;
    return maximise(state, [&] {
      ++paths <= kQuickPaths ? search_deeply() : void(search_widely(kSource, kSink));
    });
  }

  // A flow shows that the system is no worse, and a cut that it is no better.
  Value explain(const State* state, const Box& box, std::vector<Range>& reason) override {
    if (network_.graded) return value(state);
    const Value result = maximise(state, [&, paths = std::size_t{0}]() mutable {
      ++paths <= kQuickPaths ? search_safely(state, box) : void(search_widely(kSource, kSink));
    });
    for (Range& range : reason) range = box[range.component];
    for (std::size_t i = 0; i < network_.links.size(); ++i) {
      const Link& link = network_.links[i];
      if (link.amounts.size() == 1) continue;
      Range& range = reason[link.component];
      const Value capacity = link.capacity(state), flow = capacity - room_[2 * i];
      const bool tail_near = by_[link.tail] != kUnreached, head_near = by_[link.head] != kUnreached;
      if (result) {
        while (link.amounts[range.low] < std::max(flow, -flow)) ++range.low;
      } else if (tail_near != head_near && (tail_near || !link.directed)) {
        while (link.amounts[range.high] > capacity) --range.high;
      }
    }
    return result;
  }

 private:
  struct Way {
    std::uint32_t number;
    std::uint32_t end;
  };
  static constexpr std::size_t kQuickPaths = 16;

  // A search leaves in `by_` the way into each node that it reached.
  template <class Search>
  Value maximise(const State* state, Search search) {
    for (std::size_t i = 0; i < network_.links.size(); ++i) {
      const Link& link = network_.links[i];
      room_[2 * i] = static_cast<Amount>(link.capacity(state));
      room_[2 * i + 1] = link.directed ? 0 : room_[2 * i];
    }
    Amount wanted = static_cast<Amount>(network_.ceiling);
    while (wanted > 0) {
      pacer_.tick(room_.size() + 1);
      search();
      if (by_[kSink] == kUnreached) break;
      Amount amount = wanted;
      for (std::uint32_t node = kSink; node != kSource; node = ends_[by_[node] ^ 1]) {
        amount = std::min(amount, room_[by_[node]]);
      }
      for (std::uint32_t node = kSink; node != kSource; node = ends_[by_[node] ^ 1]) {
        room_[by_[node]] -= amount;
        room_[by_[node] ^ 1] += amount;
      }
      wanted -= amount;
    }
    return network_.graded ? network_.ceiling - wanted : wanted == 0;
  }

  void start_at(std::uint32_t node) {
    by_.assign(network_.nodes, kUnreached);
    by_[queue_[0] = node] = 0;
  }

  // Adds the new neighbours of a node to the first `count` of the queue, without a branch.
  std::size_t visit(std::uint32_t node, std::size_t count) {
    for (const Way way : leaving_[node]) {
      const bool is_new = (room_[way.number] > 0) & (by_[way.end] == kUnreached);
      by_[way.end] = is_new ? way.number : by_[way.end];
      queue_[count] = way.end;
      count += is_new;
    }
    return count;
  }

  void search_deeply() {
    start_at(kSource);
    for (std::size_t count = 1; count > 0 && by_[kSink] == kUnreached;) {
      count = visit(queue_[count - 1], count - 1);
    }
  }

  std::size_t search_widely(std::uint32_t from, std::uint32_t to) {
    start_at(from);
    std::size_t count = 1;
    for (std::size_t next = 0; next < count && queue_[next] != to; ++next) {
      count = visit(queue_[next], count);
    }
    return count;
  }

  // Dijkstra's search for the path whose links are least likely to be any worse in the box.
  void search_safely(const State* state, const Box& box) {
    using Entry = std::pair<double, std::uint32_t>;
    std::priority_queue<Entry, std::vector<Entry>, std::greater<>> waiting;
    start_at(kSource);
    risks_.assign(network_.nodes, std::numeric_limits<double>::infinity());
    waiting.push({risks_[kSource] = 0, kSource});
    while (!waiting.empty() && waiting.top().second != kSink) {
      const auto [risk, node] = waiting.top();
      waiting.pop();
      if (risk > risks_[node]) continue;
      for (const Way way : leaving_[node]) {
        if (room_[way.number] == 0 || risks_[way.end] <= risk) continue;
        const Link& link = network_.links[way.number / 2];
        double total = risk;
        if (link.amounts.size() > 1) {
          total += box.risk({link.component, state[link.component], box[link.component].high});
        }
        if (total >= risks_[way.end]) continue;
        by_[way.end] = way.number;
        waiting.push({risks_[way.end] = total, way.end});
      }
    }
  }

  const FlowNetwork& network_;
  std::vector<std::vector<Way>> leaving_;
  std::vector<std::uint32_t> ends_;
  std::vector<Amount> room_;
  std::vector<std::uint32_t> by_;
  std::vector<std::uint32_t> queue_;
  std::vector<double> risks_;
  Pacer pacer_;
};

}  // namespace

std::unique_ptr<Judge> FlowNetwork::judge(Budget& budget) const {
  if (asks_only_for_reach(*this)) return reach_judge(*this, budget);
  if (ceiling >> 61) return std::make_unique<FlowJudge<Value>>(*this, budget);
  return std::make_unique<FlowJudge<std::int64_t>>(*this, budget);
}

}  // namespace polystate::sampling
