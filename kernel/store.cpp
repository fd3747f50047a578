#include "store.hpp"

#include <algorithm>
#include <unordered_set>

#include "platform.hpp"

namespace polystate {
namespace {

// Nodes are numbered below kOperation. In a cache key, a third word at or above it names an
// operation on two nodes.
constexpr Node kOperation = Node{1} << 31;
constexpr Node kBoth = kOperation, kEither = kOperation + 1, kDifference = kOperation + 2;
constexpr Node kUnsettled = ~Node{0};
constexpr std::size_t kFirstTable = 64;
constexpr std::size_t kPoolStep = 4096;
constexpr std::size_t kFirstReclaim = std::size_t{1} << 22;
constexpr std::size_t kSmallCache = std::size_t{1} << 13;
constexpr std::size_t kStepsToAnEntry = 4;
constexpr std::size_t kLargestCache = std::size_t{1} << 24;

std::uint32_t hash_of(Level level, const Node* children, std::uint32_t arity) {
  std::uint64_t hash = level;
  for (std::uint32_t state = 0; state < arity; ++state) hash = mix(hash << 1, children[state]);
  return static_cast<std::uint32_t>(hash);
}

template <class Settle, bool Suppressed>
struct Rule {
  static constexpr bool kSuppressed = Suppressed;
  Settle settle;
};

// settle(key) gives the result where no split is needed. It may put the key in a canonical form.
template <bool Suppressed, class Settle>
Rule<Settle, Suppressed> rule_of(Settle settle) {
  return {settle};
}

}  // namespace

Store::Store(Arities arities, Budget& budget)
    : arities_(std::move(arities)),
      budget_(budget),
      pacer_(budget),
      pool_(budget),
      terminals_(budget),
      table_(kFirstTable, Slot{}, budget),
      cache_(kFirstTable, Cached{}, budget),
      frames_(budget),
      results_(budget),
      reclaim_at_(std::min(kFirstReclaim, budget.account()->limit() / 128)),
      grow_cache_at_(kFirstTable),
      operations_(kDifference) {
  if (std::count(arities_.begin(), arities_.end(), 0u) > 0) {
    throw std::invalid_argument("each level needs a state");
  }
  terminal(1);
}

Node Store::append(Level level, const Node* words, std::size_t count) {
  const std::size_t node = used_, end = node + kHead + count;
  if (end >= kOperation)
    throw LimitReached("the diagram has more nodes than the kernel can number");
  if (end > pool_.size()) {
    if (end > pool_.capacity()) pool_.reserve(2 * end);
    pool_.resize(std::min(end + kPoolStep, pool_.capacity()));
  }
  pool_[node] = level;
  pool_[node + 1] = 0;
  for (std::size_t i = 0; i < count; ++i) pool_[node + kHead + i] = words[i];
  used_ = end;
  return static_cast<Node>(node);
}

Node Store::terminal(Node outcome) {
  for (Node next = terminals_.size(); next <= outcome; ++next) {
    terminals_.push_back(append(depth(), &next, 1));
  }
  return terminals_[outcome];
}

void Store::place(Slot slot) {
  const std::size_t mask = table_.size() - 1;
  std::size_t at = slot.hash & mask;
  while (table_[at].node != 0) at = (at + 1) & mask;
  table_[at] = slot;
}

Node& Store::first_parent(const Node* children, std::uint32_t arity) {
  return pool_[*std::max_element(children, children + arity) + 1];
}

// A node is filed with its youngest child, which was seen a moment ago, unless another node is
// there already. So most nodes never touch the hash table, where each look is a cache miss.
Node Store::find_or_add(Level level, const Node* children) {
  const std::uint32_t arity = arities_[level];
  auto is_wanted = [&](Node node) {
    if (pool_[node] != level) return false;
    std::uint32_t state = 0;
    while (state < arity && pool_[node + kHead + state] == children[state]) ++state;
    return state == arity;
  };
  const Node first = first_parent(children, arity);
  if (first == 0) {
    const Node node = append(level, children, arity);
    ++nodes_;
    return first_parent(children, arity) = node;
  }
  if (is_wanted(first)) return first;

  if (2 * hashed_ >= table_.size()) {
    Buffer<Slot> old(2 * table_.size(), Slot{}, budget_);
    old.swap(table_);
    for (Slot slot : old) {
      if (slot.node != 0) place(slot);
    }
  }
  const std::uint32_t hash = hash_of(level, children, arity);
  const std::size_t mask = table_.size() - 1;
  for (std::size_t at = hash & mask;; at = (at + 1) & mask) {
    const Slot slot = table_[at];
    if (slot.node == 0) {
      table_[at] = {hash, append(level, children, arity)};
      ++nodes_;
      ++hashed_;
      return table_[at].node;
    }
    if (slot.hash == hash && is_wanted(slot.node)) return slot.node;
  }
}

Node Store::make(Level level, const Node* children) {
  pacer_.tick(arities_[level]);
  for (std::uint32_t state = 1; state < arities_[level]; ++state) {
    if (children[state] != children[0]) return find_or_add(level, children);
  }
  return children[0];
}

Node Store::make_set(Level level, const Node* children) {
  pacer_.tick(arities_[level]);
  for (std::uint32_t state = 1; state < arities_[level]; ++state) {
    if (children[state] != kFalse) return find_or_add(level, children);
  }
  return children[0];
}

// An operation meets nodes much in the order in which they were made, so keys whose nodes are
// neighbours in the pool are kept as neighbours in the cache.
Store::Cached& Store::cached(const Key& key) {
  const std::uint64_t blocks = std::uint64_t{key.f / 32} << 32 | key.g / 32;
  const std::uint64_t hash = mix(key.h * 0xC2B2AE3D27D4EB4F, blocks);
  const Node within = key.f % 32 / 4 * 8 + key.g % 32 / 4;
  return cache_[((hash ^ hash >> 32) + within) & (cache_.size() - 1)];
}

// The cache follows the work done rather than the nodes made, since an apply may visit many pairs
// and make few nodes.
void Store::grow_cache() {
  grow_cache_at_ = 2 * steps_;
  if (cache_.size() >= kSmallCache && kStepsToAnEntry * cache_.size() > steps_) return;
  const Account& account = *budget_.account();
  const std::size_t spare = account.limit() - std::min(account.used(), account.limit());
  if (cache_.size() >= kLargestCache || 8 * cache_.size() * sizeof(Cached) > spare) return;
  Buffer<Cached> old(2 * cache_.size(), Cached{}, budget_);
  old.swap(cache_);
  for (const Cached& entry : old) {
    if (entry.key.f != kFalse || entry.key.h != kFalse) cached(entry.key) = entry;
  }
}

template <class Operation>
Node Store::apply(Key key, Operation rule) {
  auto known = [&](Key& asked) {
    const Node settled = rule.settle(asked);
    if (settled != kUnsettled) return settled;
    const Cached& entry = cached(asked);
    return entry.key == asked ? entry.result : kUnsettled;
  };
  auto cofactor = [&](Node node, Level at, std::uint32_t state) {
    if (pool_[node] == at) return pool_[node + kHead + state];
    return Operation::kSuppressed && state > 0 ? kFalse : node;
  };
  auto part = [&](const Key& whole, Level at, std::uint32_t state) {
    return Key{cofactor(whole.f, at, state), cofactor(whole.g, at, state),
               whole.h < kOperation ? cofactor(whole.h, at, state) : whole.h};
  };
  auto open = [&](const Key& asked, std::size_t results) {
    Level top = std::min(level(asked.f), level(asked.g));
    if (asked.h < kOperation) top = std::min(top, level(asked.h));
    if (top == depth()) throw std::invalid_argument("an operand is not two-valued");
    if (results_.size() < results + arities_[top]) results_.resize(2 * (results + arities_[top]));
    return Frame{asked, top, 0, results};
  };

  Node result = known(key);
  if (result != kUnsettled) return result;
  if (!std::exchange(is_broken_off_, false) || !(frames_[0].key == key)) {
    frames_.assign(1, open(key, 0));
  }
  Frame frame = frames_.back();
  for (frames_.pop_back();;) {
    if (frame.state < arities_[frame.level]) {
      Key asked = part(frame.key, frame.level, frame.state);
      result = known(asked);
      if (result == kUnsettled) {
        frames_.push_back(frame);
        if (steps_ > most_steps_) {
          is_broken_off_ = true;
          throw OutOfSteps();
        }
        frame = open(asked, frame.results + frame.state);
        continue;
      }
    } else {
      const Node* made = &results_[frame.results];
      result = Operation::kSuppressed ? make_set(frame.level, made) : make(frame.level, made);
      cached(frame.key) = {frame.key, result};
      if (++steps_ >= grow_cache_at_) grow_cache();
      if (frames_.empty()) return result;
      frame = frames_.back();
      frames_.pop_back();
    }
    results_[frame.results + frame.state++] = result;
  }
}

template <Node Deciding>
Node Store::join(Node f, Node g) {
  return apply({f, g, Deciding == kTrue ? kEither : kBoth}, rule_of<false>([](Key& key) {
                 if (key.f > key.g) std::swap(key.f, key.g);
                 if (key.f <= kTrue)
                   return key.f == Deciding || key.g == Deciding ? Deciding : key.g;
                 return key.f == key.g ? key.f : kUnsettled;
               }));
}
template Node Store::join<Store::kFalse>(Node, Node);
template Node Store::join<Store::kTrue>(Node, Node);

Node Store::choose(Node test, Node then, Node otherwise) {
  return apply({test, then, otherwise}, rule_of<false>([this](Key& key) {
                 if (key.f == kTrue) return key.g;
                 if (key.f == kFalse) return key.h;
                 if (key.g == key.f) key.g = kTrue;
                 if (key.h == key.f) key.h = kFalse;
                 if (key.g == key.h) return key.g;
                 if (key.g == kTrue && key.h == kFalse) return key.f;
                 if (is_terminal(key.f)) throw std::invalid_argument("the test is not two-valued");
                 return kUnsettled;
               }));
}

Node Store::combine(Node f, Node g, const std::function<Node(Node, Node)>& rule) {
  if (++operations_ == kUnsettled) throw LimitReached("too many operations for one node store");
  return apply({f, g, operations_}, rule_of<false>([&](const Key& key) {
                 if (!is_terminal(key.f) || !is_terminal(key.g)) return kUnsettled;
                 return terminal(rule(outcome(key.f), outcome(key.g)));
               }));
}

Node Store::set_difference(Node vectors, Node removed) {
  return apply({vectors, removed, kDifference}, rule_of<true>([](const Key& key) {
                 if (key.f == kFalse || key.f == key.g) return kFalse;
                 return key.g == kFalse ? key.f : kUnsettled;
               }));
}

Buffer<Node> Store::reachable(Node root) const {
  Buffer<Node> found(budget_);
  if (is_terminal(root)) return found;
  Pacer pacer(budget_);
  // A search suits a few nodes, and a pass down the pool a large share of it.
  std::unordered_set<Node> seen{root};
  found.push_back(root);
  for (std::size_t next = 0; found.size() <= root / 4096; ++next) {
    if (next == found.size()) {
      std::sort(found.begin(), found.end());
      return found;
    }
    const Node node = found[next];
    for (std::size_t word = kHead; word < words(node); ++word) {
      const Node child = pool_[node + word];
      if (!is_terminal(child) && seen.insert(child).second) found.push_back(child);
    }
    pacer.tick(words(node));
  }
  found.clear();
  Buffer<std::uint64_t> marks(root / 64 + 1, 0, budget_);
  auto mark = [&](Node node) { marks[node / 64] |= std::uint64_t{1} << node % 64; };
  mark(root);
  for (std::size_t word = marks.size(); word-- > 0;) {
    while (marks[word] != 0) {
      const int bit = highest_bit(marks[word]);
      marks[word] ^= std::uint64_t{1} << bit;
      const Node node = static_cast<Node>(64 * word + bit);
      if (is_terminal(node)) continue;
      found.push_back(node);
      std::for_each(children(node), children(node) + arities_[level(node)], mark);
      pacer.tick(words(node));
    }
  }
  std::reverse(found.begin(), found.end());
  return found;
}

Diagram Store::freeze(Node root, Node terminals) const {
  Buffer<Node> nodes = reachable(root);
  // For each level, from the deepest up: the number of its next node, and the place of its edges.
  std::vector<Node> counts(depth(), 0), next(depth());
  std::vector<std::size_t> places(depth());
  for (Node node : nodes) ++counts[level(node)];
  std::size_t edge_count = 0;
  for (Level at = depth(), first = terminals; at-- > 0; first += counts[at]) {
    next[at] = first;
    places[at] = std::exchange(edge_count, edge_count + std::size_t{counts[at]} * arities_[at]);
  }

  // Every node takes kLeastWords or more, so its place divided by that is a key of its own.
  Buffer<Node> numbers(root / kLeastWords + 1, 0, budget_);
  auto number = [&](Node node) {
    if (!is_terminal(node)) return numbers[node / kLeastWords];
    if (outcome(node) >= terminals) throw std::invalid_argument("an outcome is out of range");
    return outcome(node);
  };
  Buffer<Node> edges(edge_count, 0, budget_);
  for (Node node : nodes) {
    const Level at = level(node);
    numbers[node / kLeastWords] = next[at]++;
    std::transform(children(node), children(node) + arities_[at], &edges[places[at]], number);
    places[at] += arities_[at];
  }
  const Node frozen_root = number(root);
  numbers = Buffer<Node>(budget_);
  nodes = Buffer<Node>(budget_);

  Reducer reducer(arities_, terminals, budget_);
  const Node* edge = edges.data();
  for (Level at = depth(); at-- > 0;) {
    reducer.open_level(0);
    for (Node i = 0; i < counts[at]; ++i, edge += arities_[at]) reducer.append(edge);
  }
  return std::move(reducer).finish(frozen_root);
}

// Children lie before their parents, so one pass backwards marks and one pass forwards compacts.
// Nothing changes until all memory is in hand, and from then on the budget is not checked.
void Store::reclaim(Node* roots, std::size_t count) {
  Buffer<Node> moved(used_ / kLeastWords + 1, 0, budget_);
  auto mark = [&](Node node) { moved[node / kLeastWords] = node + 1; };
  std::for_each(roots, roots + count, mark);
  std::for_each(terminals_.begin(), terminals_.end(), mark);
  for (std::size_t key = moved.size(); key-- > 0;) {
    if (moved[key] == 0 || is_terminal(moved[key] - 1)) continue;
    const Node node = moved[key] - 1;
    std::for_each(children(node), children(node) + arities_[level(node)], mark);
    pacer_.tick();
  }

  Node end = 0;
  nodes_ = hashed_ = 0;
  is_broken_off_ = false;
  std::fill(table_.begin(), table_.end(), Slot{});
  for (Node& place_of : moved) {
    if (place_of == 0) continue;
    const Node node = place_of - 1;
    const Level at = level(node);
    const std::size_t size = words(node);
    place_of = end;
    pool_[end] = at;
    pool_[end + 1] = 0;
    for (std::size_t word = kHead; word < size; ++word) {
      pool_[end + word] =
          at == depth() ? pool_[node + word] : moved[pool_[node + word] / kLeastWords];
    }
    if (at != depth()) {
      if (Node& first = first_parent(children(end), arities_[at]); first == 0) {
        first = end;
      } else {
        place({hash_of(at, children(end), arities_[at]), end});
        ++hashed_;
      }
      ++nodes_;
    }
    end += size;
  }
  used_ = end;
  for (std::size_t i = 0; i < count; ++i) roots[i] = moved[roots[i] / kLeastWords];
  for (Node& node : terminals_) node = moved[node / kLeastWords];
  std::fill(cache_.begin(), cache_.end(), Cached{});
  reclaim_at_ = std::max(reclaim_at_, 3 * used_);
}

}  // namespace polystate
