#include "order.hpp"

#include <algorithm>
#include <cmath>
#include <unordered_set>

#include "diagram.hpp"

namespace polystate::frontier {
namespace {

// No more of one vertex's pieces, and of the frontier's vertices, are tried at a step. That keeps
// the search linear on networks with hubs.
constexpr std::size_t kMostTried = 12, kMostVertices = 48;
// A partial order is judged by its cost so far, and as if its last layer were to last this long.
constexpr double kHorizon = 6;
// Beyond this, the exponential would overflow.
constexpr double kHeaviest = 600;
constexpr Index kNone = ~Index{0};

// A vertex with done and waiting pieces. Those before its piece `next` are all done.
struct Open {
  Index vertex, done, next;
};

// The frontier's weight, and for each terminal whether none, some or all of its pieces are done.
struct Load {
  double weight;
  std::array<int, 2> terminals;
};

struct Partial {
  Buffer<std::uint64_t> done;
  std::vector<Open> frontier;
  Index next = 0, trail = kNone;
  Load load{};
  double cost = 0;
  std::uint64_t hash = 0;

  bool has(Index piece) const { return done[piece / 64] >> piece % 64 & 1; }
};

struct Move {
  double score;
  Index parent, piece;
};

class Search {
 public:
  Search(const Layout& layout, Budget& budget)
      : layout_(layout),
        budget_(budget),
        touching_(layout.weights.size()),
        done_(touching_.size()) {
    for (Index piece = 0; piece < layout.pieces.size(); ++piece) {
      for (Index vertex : layout.pieces[piece]) touching_[vertex].push_back(piece);
    }
  }

  std::vector<Index> run(Index first, std::size_t width) {
    const std::size_t pieces = layout_.pieces.size();
    Buffer<std::pair<Index, Index>> trails(budget_);  // A piece, and the trail that led to it.
    std::vector<Partial> beam{empty()}, next;
    std::vector<Move> moves{{0, 0, first}};
    std::unordered_set<std::uint64_t> seen;
    for (std::size_t step = 0; step < pieces; ++step) {
      for (Index parent = 0; step > 0 && parent < beam.size(); ++parent) {
        propose(beam[parent], parent, moves);
      }
      pacer_.tick(16 * moves.size());
      auto worse = [](const Move& a, const Move& b) {
        return std::tie(a.score, a.parent, a.piece) > std::tie(b.score, b.parent, b.piece);
      };
      std::make_heap(moves.begin(), moves.end(), worse);
      for (; !moves.empty() && next.size() < width; moves.pop_back()) {
        std::pop_heap(moves.begin(), moves.end(), worse);
        const Move& move = moves.back();
        Partial& parent = beam[move.parent];
        const std::uint64_t hash = parent.hash + mix(mix(1, move.piece), 0);
        if (!seen.insert(hash).second) continue;
        trails.emplace_back(move.piece, parent.trail);
        next.push_back(width == 1 ? std::move(parent) : Partial(parent));
        apply(move.piece, next.back());
        next.back().hash = hash;
        next.back().trail = trails.size() - 1;
      }
      beam.swap(next);
      next.clear();
      moves.clear();
      seen.clear();
    }
    std::vector<Index> order;
    for (Index at = beam[0].trail; at != kNone; at = trails[at].second) {
      order.push_back(trails[at].first);
    }
    std::reverse(order.begin(), order.end());
    return order;
  }

  double cost(const std::vector<Index>& order) {
    Partial partial = empty();
    for (Index piece : order) apply(piece, partial);
    return partial.cost;
  }

 private:
  Partial empty() const {
    return {Buffer<std::uint64_t>(layout_.pieces.size() / 64 + 1, 0, budget_), {}};
  }

  Load load_after(Index piece, Load load) const {
    for (Index vertex : layout_.pieces[piece]) {
      const bool finishes = done_[vertex] + 1 == touching_[vertex].size();
      load.weight += layout_.weights[vertex] * ((done_[vertex] == 0) - finishes);
      if (vertex < load.terminals.size()) load.terminals[vertex] = finishes ? 2 : 1;
    }
    return load;
  }

  double size_at(const Load& load) const {
    const double weight = load.weight + layout_.terminals[load.terminals[0]][load.terminals[1]];
    return std::exp(std::min(weight, kHeaviest));
  }

  void propose(Partial& partial, Index parent, std::vector<Move>& moves) {
    auto offer = [&](Index piece) {
      const double size = size_at(load_after(piece, partial.load));
      moves.push_back({partial.cost + kHorizon * size, parent, piece});
    };
    for (const Open& open : partial.frontier) done_[open.vertex] = open.done;
    for (std::size_t i = 0; i < std::min(partial.frontier.size(), kMostVertices); ++i) {
      Open& open = partial.frontier[i];
      const std::vector<Index>& pieces = touching_[open.vertex];
      while (partial.has(pieces[open.next])) ++open.next;
      for (std::size_t at = open.next; at < std::min(open.next + kMostTried, pieces.size()); ++at) {
        if (!partial.has(pieces[at])) offer(pieces[at]);
      }
    }
    if (partial.frontier.empty()) {
      while (partial.has(partial.next)) ++partial.next;
      offer(partial.next);
    }
    for (const Open& open : partial.frontier) done_[open.vertex] = 0;
  }

  void apply(Index piece, Partial& partial) {
    std::vector<Open>& frontier = partial.frontier;
    for (Index vertex : layout_.pieces[piece]) {
      auto open = std::find_if(frontier.begin(), frontier.end(),
                               [&](const Open& other) { return other.vertex == vertex; });
      if (open == frontier.end()) open = frontier.insert(open, {vertex, 0, 0});
      done_[vertex] = open->done;
      if (++open->done == touching_[vertex].size()) frontier.erase(open);
    }
    partial.load = load_after(piece, partial.load);
    for (Index vertex : layout_.pieces[piece]) done_[vertex] = 0;
    partial.done[piece / 64] |= std::uint64_t{1} << piece % 64;
    partial.cost += size_at(partial.load);
    pacer_.tick(16 + frontier.size());
  }

  const Layout& layout_;
  Budget& budget_;
  Pacer pacer_{budget_};
  std::vector<std::vector<Index>> touching_;
  // The number of each vertex's done pieces, in the partial order at hand; otherwise 0.
  std::vector<Index> done_;
};

}  // namespace

std::array<Order, 2> search_order(const Layout& layout, Index first, std::size_t beam,
                                  Budget& budget) {
  Search search(layout, budget);
  Order forward{search.run(first, beam), 0};
  Order backward{{forward.pieces.rbegin(), forward.pieces.rend()}, 0};
  forward.cost = search.cost(forward.pieces);
  backward.cost = search.cost(backward.pieces);
  return {forward, backward};
}

}  // namespace polystate::frontier
