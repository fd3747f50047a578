#include "layers.hpp"

#include <algorithm>

namespace polystate::design {
namespace {

std::vector<std::uint32_t> first_states(const Diagram& diagram, Level level, Pacer& pacer) {
  const std::uint32_t arity = diagram.arities()[level];
  std::vector<bool> differs(arity);
  for (Node node = diagram.begin(level); node < diagram.end(level); ++node) {
    const Node* children = diagram.children(node);
    for (std::uint32_t state = 1; state < arity; ++state) {
      if (children[state] != children[state - 1]) differs[state] = true;
    }
    pacer.tick(arity);
  }
  std::vector<std::uint32_t> firsts{0};
  for (std::uint32_t state = 1; state < arity; ++state) {
    if (differs[state]) firsts.push_back(state);
  }
  return firsts;
}

}  // namespace

Layers::Layers(const Diagram& diagram, Budget& budget)
    : arities(diagram.arities()), terminals(diagram.terminals()) {
  constexpr Node kAbsent = ~Node{0};
  Pacer pacer(budget);
  Buffer<Node> places(diagram.size(), kAbsent, budget), nodes(1, diagram.root(), budget);
  for (Level level = 0; level < diagram.depth(); ++level) {
    if (diagram.begin(level) == diagram.end(level)) continue;
    Layer layer{level, first_states(diagram, level, pacer), Buffer<Node>(budget), nodes.size(), 0};
    layer.children.reserve(nodes.size() * layer.first_states.size());
    Buffer<Node> next(budget);
    for (Node node : nodes) {
      for (std::uint32_t state : layer.first_states) {
        const Node child = diagram.level(node) == level ? diagram.children(node)[state] : node;
        if (places[child] == kAbsent) {
          places[child] = static_cast<Node>(next.size());
          next.push_back(child);
        }
        layer.children.push_back(places[child]);
      }
      pacer.tick(layer.first_states.size());
    }
    for (Node node : next) places[node] = kAbsent;
    layer.next_width = next.size();
    layers.push_back(std::move(layer));
    nodes = std::move(next);
  }
  outcomes.assign(nodes.begin(), nodes.end());
}

void Layer::push(Chances chances, const double* mass, double* next) const {
  std::fill_n(next, next_width, 0.0);
  for (std::size_t node = 0; node < width; ++node) {
    if (mass[node] == 0) continue;
    const Node* own = &children[node * first_states.size()];
    for (auto [branch, probability] : chances) next[own[branch]] += mass[node] * probability;
  }
}

void Layer::pull(Chances chances, const double* next, double* losses, std::size_t cells) const {
  for (std::size_t node = 0; node < width; ++node, losses += cells) {
    std::fill_n(losses, cells, 0.0);
    for (auto [branch, probability] : chances) {
      const double* child = next + children[node * first_states.size() + branch] * cells;
      for (std::size_t cell = 0; cell < cells; ++cell) losses[cell] += probability * child[cell];
    }
  }
}

}  // namespace polystate::design
