// A diagram in which no edge skips a layer, so that probability moves through it as dense rows.
#pragma once

#include "diagram.hpp"

namespace polystate::design {

struct Chance {
  std::size_t branch;
  double probability;
};

// The branches that a component can take. A build has few of all the values of its place.
struct Chances {
  const Chance *first, *last;

  const Chance* begin() const { return first; }
  const Chance* end() const { return last; }
  std::size_t size() const { return last - first; }
};

// Neighbouring states that no node tells apart are one branch.
struct Layer {
  Level level;
  std::vector<std::uint32_t> first_states;
  // For each node and each branch, a node of the next layer.
  Buffer<Node> children;
  std::size_t width, next_width;

  // The probability of each node of the next layer, from that of each node of this one.
  void push(Chances chances, const double* mass, double* next) const;
  // The expected loss at each node of this layer, for `cells` budgets side by side.
  void pull(Chances chances, const double* next, double* losses, std::size_t cells) const;
};

struct Layers {
  Layers(const Diagram& diagram, Budget& budget);

  Arities arities;
  Node terminals;
  // A level without nodes has no layer.
  std::vector<Layer> layers;
  // The outcome that each node after the last layer stands for.
  std::vector<Node> outcomes;

  std::size_t width(std::size_t layer) const {
    return layer < layers.size() ? layers[layer].width : outcomes.size();
  }
};

}  // namespace polystate::design
