#include "../cut_sets.hpp"

#include "bindings.hpp"

namespace polystate {
namespace {

void require_sets(const Diagram& sets) {
  require(sets.terminals() == 2, "the diagram is not two-valued");
  for (Node node = 2; node < sets.size(); ++node) {
    require(sets.arities()[sets.level(node)] == 2 && sets.children(node)[1] != 0,
            "the diagram is no family of sets");
  }
}

}  // namespace

void bind_cut_sets(nb::module_& module) {
  module.def("sets_up_to", [](const Diagram& sets, std::uint32_t most_members, Budget& budget) {
    nb::gil_scoped_release release;
    require_sets(sets);
    return sets_up_to(sets, most_members, budget);
  });
  module.def("heaviest_sets", [](const Diagram& sets, const std::vector<double>& weights,
                                 double least, std::size_t most, Budget& budget) {
    require_sets(sets);
    require(weights.size() == sets.depth(), "one weight to a level");
    for (double weight : weights) require(weight <= 0, "a weight is above 0");
    Buffer<Level> found =
        without_gil([&] { return heaviest_sets(sets, weights, least, most, budget); });
    const std::size_t size = found.size();
    return to_numpy(std::move(found), {size});
  });
}

}  // namespace polystate
