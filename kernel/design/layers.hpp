// A diagram in which no edge skips a layer, so that probability moves through it as dense rows.
#pragma once

#include "diagram.hpp"

namespace polystate::design {

// Neighbouring states that no node tells apart are one branch.
struct Layer {
  Level level;
  std::vector<std::uint32_t> first_states;
  // For each node and each branch, a node of the next layer.
  Buffer<Node> children;
  std::size_t width, next_width;

  // The probability of each node of the next layer, from that of each node of this one.
  void push(const double* chances, const double* mass, double* next) const;
  // The expected loss at each node of this layer, for `cells` budgets side by side.
  void pull(const double* chances, const double* next, double* losses, std::size_t cells) const;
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
