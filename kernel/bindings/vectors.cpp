#include "../vectors.hpp"

#include "bindings.hpp"
#include "monotone.hpp"

namespace polystate {
namespace {

Rows checked_rows(const Input<std::uint16_t, 2>& states, const Arities& arities) {
  require(states.shape(1) == arities.size(), "one column to a component");
  require(states.shape(0) >> 32 == 0, "too many rows");
  const Rows rows{states.data(), states.shape(0), arities};
  bool in_range = true;
  for (std::size_t row = 0; row < rows.count; ++row) {
    for (std::size_t column = 0; column < rows.columns(); ++column) {
      in_range &= rows.at(row, column) < arities[column];
    }
  }
  require(in_range, "a state is out of range");
  return rows;
}

}  // namespace

void bind_vectors(nb::module_& module) {
  module.def("diagram_of_paths",
             [](Input<std::uint16_t, 2> states, const Arities& arities,
                const std::vector<Level>& order, std::uint64_t most_steps, Budget& budget) {
               nb::gil_scoped_release release;
               for (Level column : order) require(column < arities.size(), "no such column");
               return diagram_of_paths(checked_rows(states, arities), order, most_steps, budget);
             });
  module.def("column_order",
             [](Input<std::uint16_t, 2> states, const Arities& arities, Budget& budget) {
               nb::gil_scoped_release release;
               return column_order(checked_rows(states, arities), budget);
             });
  module.def("falling_step", &falling_step, WithoutGil());
  module.def("minimal_vectors", &minimal_vectors, WithoutGil());
  module.def("above_vectors_using", &above_vectors_using, WithoutGil());
}

}  // namespace polystate
