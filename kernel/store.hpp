// The node store in which diagrams are built: a unique table, a cached apply, and the reclaiming
// of dead nodes. It never recurses, and one thread uses it at a time.
#pragma once

#include <limits>
#include <utility>

#include "diagram.hpp"

namespace polystate {

// The store has done all the work that it was allowed. It stays usable, and if its next operation
// is the one that was broken off, that goes on from where it was.
struct OutOfSteps : std::runtime_error {
  OutOfSteps() : std::runtime_error("out of steps") {}
};

class Store {
 public:
  // A node is its place in the pool, which holds its level, its first parent and then its children.
  // A terminal has the level depth(), and its outcome in place of children.
  static constexpr Node kFalse = 0;
  static constexpr Node kTrue = 3;

  Store(Arities arities, Budget& budget);

  const Arities& arities() const { return arities_; }
  Level depth() const { return static_cast<Level>(arities_.size()); }
  Level level(Node node) const { return pool_[node]; }
  bool is_terminal(Node node) const { return level(node) == depth(); }
  Node outcome(Node terminal) const { return pool_[terminal + kHead]; }
  // Valid until the next node is made.
  const Node* children(Node node) const { return &pool_[node + kHead]; }
  Budget& budget() const { return budget_; }

  Node terminal(Node outcome);
  // The children lie at deeper levels, and outside the pool.
  Node make(Level level, const Node* children);

  // `then` where the two-valued `test` holds, else `otherwise`.
  Node choose(Node test, Node then, Node otherwise);
  // AND and OR of two-valued functions.
  Node both(Node f, Node g) { return join<kFalse>(f, g); }
  Node either(Node f, Node g) { return join<kTrue>(f, g); }
  // The function whose outcome is rule(outcome of f, outcome of g).
  Node combine(Node f, Node g, const std::function<Node(Node, Node)>& rule);

  // Sets of vectors are zero-suppressed: a level that a path skips is in state 0.
  Node make_set(Level level, const Node* children);
  Node set_difference(Node vectors, Node removed);

  // The inner nodes under a root, children first.
  Buffer<Node> reachable(Node root) const;
  Diagram freeze(Node root, Node terminals) const;

  // Once the pool has grown enough to pay for it, frees whatever the roots do not reach, and
  // renumbers them.
  bool wants_reclaiming() const { return used_ > reclaim_at_; }
  void reclaim(Node* roots, std::size_t count);
  std::size_t nodes() const { return nodes_; }

  // A step is one result that the cache did not hold: a measure of work that every machine shares.
  std::uint64_t steps() const { return steps_; }
  void limit_steps(std::uint64_t most) { most_steps_ = most; }

 private:
  static constexpr Node kHead = 2;
  static constexpr Node kLeastWords = kHead + 1;

  struct Key {
    Node f, g, h;
    bool operator==(const Key& other) const { return f == other.f && g == other.g && h == other.h; }
  };
  struct Cached {
    Key key;
    Node result;
  };
  struct Slot {
    std::uint32_t hash;
    Node node;
  };
  struct Frame {
    Key key;
    Level level;
    std::uint32_t state;
    std::size_t results;
  };

  template <class Rule>
  Node apply(Key key, Rule rule);
  template <Node Deciding>
  Node join(Node f, Node g);
  Node find_or_add(Level level, const Node* children);
  Node append(Level level, const Node* words, std::size_t count);
  std::size_t words(Node node) const {
    return kHead + (is_terminal(node) ? 1 : arities_[level(node)]);
  }
  Node& first_parent(const Node* children, std::uint32_t arity);
  void place(Slot slot);
  Cached& cached(const Key& key);
  void grow_cache();

  Arities arities_;
  Budget& budget_;
  Pacer pacer_;
  Buffer<Node> pool_;
  Buffer<Node> terminals_;
  Buffer<Slot> table_;
  Buffer<Cached> cache_;
  Buffer<Frame> frames_;
  Buffer<Node> results_;
  std::size_t used_ = 0;
  std::size_t nodes_ = 0;
  std::size_t hashed_ = 0;
  std::size_t reclaim_at_;
  std::uint64_t steps_ = 0;
  std::uint64_t most_steps_ = std::numeric_limits<std::uint64_t>::max();
  bool is_broken_off_ = false;
  std::uint64_t grow_cache_at_ = 0;
  Node operations_;
};

}  // namespace polystate
