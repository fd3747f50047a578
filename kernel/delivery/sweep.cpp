#include "sweep.hpp"

namespace polystate::delivery {
namespace {

constexpr Node kFails = 0, kDelivers = 1, kOutcomes = 2;
constexpr std::size_t kEdgesATask = 4096, kTasksARound = 32, kLookAhead = 8;

// The children of some nodes, before they are looked up among those of the next layer.
class Children {
 public:
  explicit Children(const Budget& budget) : members_(budget) {}

  void find(const RowSet& nodes, std::size_t first, std::size_t last, const EndingLayer& layer,
            const EndingLayer& below, Budget& budget);
  void number(RowSet& next, std::size_t endings, Buffer<Node>& targets) const;

 private:
  // A child without members is the same as that for the state below, or for state 0 a failure.
  struct Child {
    std::uint32_t members;
    std::uint32_t hash;
    bool is_first;
  };
  std::vector<Child> children_;
  Buffer<Ending> members_;
};

// The loops have no branches, since no processor could predict them. So members stay unsorted.
void Children::find(const RowSet& nodes, std::size_t first, std::size_t last,
                    const EndingLayer& layer, const EndingLayer& below, Budget& budget) {
  const std::size_t arity = layer.next.size() / layer.size, words = below.covers.words();
  std::vector<Word> covered(words);
  std::vector<Ending> open(below.size + layer.size + 1);
  std::vector<std::uint32_t> met_by(below.size), hashes(below.size);
  for (std::size_t i = 0; i < below.size; ++i) hashes[i] = mix(mix(1, i), 0) >> 32;
  Pacer pacer(budget);
  children_.clear();
  std::size_t used = 0;
  for (std::uint32_t node = first; node < last; ++node) {
    std::fill(covered.begin(), covered.end(), 0);
    std::uint32_t old = 0;
    for (std::size_t state = 0; state < arity; ++state) {
      std::uint32_t found = old, fresh = old;
      const Ending* const next = layer.next.data() + state;
      for (const Ending *at = nodes.begin(node), *end = nodes.end(node); at != end; ++at) {
        found += (open[found] = next[*at * arity]) != kNoEnding;
      }
      for (std::uint32_t i = old; i < found; ++i) {
        const Ending ending = open[fresh] = open[i];
        fresh += (std::exchange(met_by[ending], node + 1) <= node) & !has_bit(&covered[0], ending);
      }
      if (fresh == old) {
        children_.push_back({0, 0, state == 0});
        continue;
      }
      below.covers.add_rows(&open[old], &open[fresh], covered.data());
      pacer.tick((fresh - old) * words);
      std::uint32_t hash = 0;
      old = 0;
      for (std::uint32_t i = 0; i < fresh; ++i) {
        const Ending ending = open[old] = open[i];
        const std::uint32_t stays = !has_bit(covered.data(), ending);
        old += stays;
        hash += stays * hashes[ending];
      }
      if (members_.size() < used + old) members_.resize(2 * (used + old));
      std::copy_n(open.data(), old, members_.data() + used);
      children_.push_back({old, hash, state == 0});
      used += old;
    }
  }
}

void Children::number(RowSet& next, std::size_t endings, Buffer<Node>& targets) const {
  std::vector<std::uint32_t> held_by(endings);
  const Ending* members = members_.data();
  for (std::uint32_t i = 0; i < children_.size(); ++i) {
    if (i + kLookAhead < children_.size()) next.prefetch(children_[i + kLookAhead].hash);
    const Child& child = children_[i];
    if (child.members == 0) {
      targets.push_back(child.is_first ? kFails : targets.back());
      continue;
    }
    auto is_same = [&](const Ending* first, const Ending* last) {
      for (std::size_t j = 0; j < child.members; ++j) held_by[members[j]] = i + 1;
      bool same = last - first == child.members;
      for (; first != last; ++first) same &= held_by[*first] == i + 1;
      return same;
    };
    targets.push_back(kOutcomes + next.insert(members, child.members, child.hash, is_same).first);
    members += child.members;
  }
}

}  // namespace

// Threads find children, and one numbers them in order, so the diagram is always the same.
std::optional<Diagram> sweep_vectors(const Rows& rows, double steps, Budget& budget) {
  if (rows.count == 0 || rows.columns() == 0) return std::nullopt;
  const auto layers = ending_layers(rows, steps, budget);
  if (!layers) return std::nullopt;
  std::vector<Buffer<Node>> targets;
  std::vector<Children> children(kTasksARound, Children(budget));
  RowSet nodes(budget);
  nodes.insert({0});
  for (Level level = 0; level < rows.columns(); ++level) {
    const std::uint32_t arity = rows.arities[level];
    if ((steps -= 1.0 * arity * (nodes.begin(nodes.size()) - nodes.begin(0))) < 0)
      return std::nullopt;
    targets.emplace_back(budget).reserve(nodes.size() * arity);
    const std::size_t share = 1 + kEdgesATask / arity;
    RowSet next(budget);
    for (std::size_t done = 0; done < nodes.size(); done += share * kTasksARound) {
      const std::size_t tasks = std::min(kTasksARound, (nodes.size() - done + share - 1) / share);
      budget.for_each_task(tasks, [&](std::size_t task, unsigned) {
        const std::size_t first = done + task * share, last = std::min(first + share, nodes.size());
        children[task].find(nodes, first, last, (*layers)[level], (*layers)[level + 1], budget);
      });
      for (std::size_t task = 0; task < tasks; ++task)
        children[task].number(next, (*layers)[level + 1].size, targets.back());
    }
    nodes = std::move(next);
  }
  for (Node& target : targets.back()) target = std::min(target, kDelivers);
  return reduce_layers(rows.arities, kOutcomes, kOutcomes, std::move(targets), budget);
}

}  // namespace polystate::delivery
