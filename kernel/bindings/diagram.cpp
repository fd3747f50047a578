#include "../diagram.hpp"

#include <algorithm>

#include "bindings.hpp"
#include "evaluation.hpp"

namespace polystate {
namespace {

void require_states(const Diagram& diagram, std::size_t rows) {
  require(rows == diagram.state_offsets().back(), "one row of probabilities to a state");
}

}  // namespace

void bind_diagram(nb::module_& module) {
  nb::class_<Diagram>(module, "Diagram")
      .def_prop_ro("arities", &Diagram::arities)
      .def_prop_ro("terminals", &Diagram::terminals)
      .def_prop_ro("size", &Diagram::size)
      .def_prop_ro("root", &Diagram::root)
      .def("level",
           [](const Diagram& self, Node node) {
             require(node < self.size(), "no such node");
             return self.level(node);
           })
      .def("children",
           [](const Diagram& self, Node node) {
             require(self.terminals() <= node && node < self.size(), "no such inner node");
             const Node* children = self.children(node);
             return std::vector<Node>(children, children + self.arities()[self.level(node)]);
           })
      .def("nodes_of",
           [](const Diagram& self, Level level) {
             require(level < self.depth(), "no such level");
             return std::pair(self.begin(level), self.end(level));
           })
      .def("relabel", &relabel, WithoutGil())
      .def("evaluate",
           [](const Diagram& self, Input<double, 2> probabilities, Budget& budget) {
             require_states(self, probabilities.shape(0));
             const std::size_t scenarios = probabilities.shape(1);
             auto result = without_gil(
                 [&] { return evaluate(self, probabilities.data(), scenarios, budget); });
             return to_numpy(std::move(result), {self.terminals(), scenarios});
           })
      .def("evaluate_residues",
           [](const Diagram& self, Input<std::uint64_t, 2> probabilities,
              const std::vector<std::uint64_t>& moduli, Budget& budget) {
             require_states(self, probabilities.shape(0));
             require(probabilities.shape(1) == moduli.size(), "one column to a modulus");
             for (std::uint64_t modulus : moduli) {
               require(modulus > 1 && modulus >> 63 == 0, "a modulus out of range");
             }
             auto result = without_gil(
                 [&] { return evaluate_residues(self, probabilities.data(), moduli, budget); });
             return to_numpy(std::move(result), {self.terminals(), moduli.size()});
           })
      .def("conditional_parts",
           [](const Diagram& self, Input<double, 2> probabilities, Input<double, 2> weights,
              Budget& budget) {
             require_states(self, probabilities.shape(0));
             const std::size_t columns = probabilities.shape(1);
             require(weights.shape(0) == self.terminals() && weights.shape(1) == columns,
                     "one weight to an outcome and a column");
             auto result = without_gil([&] {
               return conditional_parts(self, probabilities.data(), weights.data(), columns,
                                        budget);
             });
             return to_numpy(std::move(result), {2, probabilities.shape(0), columns});
           })
      .def("crossing_frequency",
           [](const Diagram& self, Input<double, 1> probabilities,
              const std::vector<std::tuple<Level, std::uint32_t, std::uint32_t, double>>& moves,
              Node before, Node after, Budget& budget) {
             require_states(self, probabilities.size());
             require(std::max(before, after) < self.terminals() && before != after,
                     "two different outcomes");
             std::vector<std::vector<Move>> by_level(self.depth());
             for (const auto& [level, from, to, frequency] : moves) {
               require(level < self.depth() && std::max(from, to) < self.arities()[level],
                       "no such state");
               by_level[level].push_back({from, to, frequency});
             }
             nb::gil_scoped_release release;
             return crossing_frequency(self, probabilities.data(), by_level, before, after, budget);
           })
      .def("conditionals", [](const Diagram& self, Input<double, 1> probabilities,
                              Input<double, 1> weights, Budget& budget) {
        require_states(self, probabilities.size());
        require(weights.size() == self.terminals(), "one weight to an outcome");
        auto result = without_gil(
            [&] { return conditionals(self, probabilities.data(), weights.data(), budget); });
        return to_numpy(std::move(result), {probabilities.size()});
      });

  module.def("above_floor", [](Input<double, 2> worths, bool paired, Budget& budget) {
    const std::size_t rows = worths.shape(0), columns = worths.shape(1);
    require(rows > 0 && (!paired || columns % 2 == 0), "some rows, and whole pairs of columns");
    return to_numpy(above_floor(worths.data(), rows, columns, paired, budget), {rows + 1, columns});
  });

  module.def("reduce_layers", [](const std::vector<Input<Node, 2>>& targets, Node terminals,
                                 Node start, Budget& budget) {
    nb::gil_scoped_release release;
    Arities arities;
    std::vector<Buffer<Node>> layers;
    for (const auto& layer : targets) {
      arities.push_back(layer.shape(1));
      layers.emplace_back(layer.data(), layer.data() + layer.size(), budget);
    }
    return reduce_layers(arities, terminals, start, std::move(layers), budget);
  });
}

}  // namespace polystate
