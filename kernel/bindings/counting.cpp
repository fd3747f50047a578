#include "bindings.hpp"
#include "counting/sweep.hpp"

namespace polystate {

void bind_counting(nb::module_& module) {
  using counting::Count, counting::Table;
  nb::class_<Table>(module, "CountingSweep")
      .def("__init__",
           [](Table* self, Arities arities, Input<Count, 2> addends,
              std::vector<std::vector<Count>> thresholds, std::vector<Node> outcomes,
              Node terminals) {
             new (self) Table({std::move(arities),
                               {addends.data(), addends.data() + addends.size()},
                               std::move(thresholds),
                               std::move(outcomes),
                               terminals});
           })
      .def("evaluate",
           [](const Table& self, Input<double, 2> probabilities, Budget& budget) {
             require(probabilities.shape(0) == self.offset(self.depth()), "one row to a state");
             const std::size_t scenarios = probabilities.shape(1);
             auto result = without_gil(
                 [&] { return counting::evaluate(self, probabilities.data(), scenarios, budget); });
             return to_numpy(std::move(result), {self.terminals(), scenarios});
           })
      .def("conditionals",
           [](const Table& self, Input<double, 1> probabilities, Input<double, 1> weights,
              Budget& budget) {
             require(probabilities.size() == self.offset(self.depth()), "one row to a state");
             require(weights.size() == self.terminals(), "one weight to an outcome");
             auto result = without_gil([&] {
               return counting::conditionals(self, probabilities.data(), weights.data(), budget);
             });
             return to_numpy(std::move(result), {probabilities.size()});
           })
      .def("diagram", &counting::diagram, WithoutGil());
}

}  // namespace polystate
