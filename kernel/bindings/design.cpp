#include <nanobind/stl/shared_ptr.h>

#include "bindings.hpp"
#include "design/search.hpp"

namespace polystate::design {
namespace {

// Each amount as its high and its low word.
using Words = std::vector<std::pair<std::uint64_t, std::uint64_t>>;

Amounts amounts_of(const Words& words, std::size_t resources) {
  require(resources > 0 && words.size() == resources, "one amount to a resource");
  Amounts amounts;
  for (auto [high, low] : words) {
    require(high >> 63 == 0, "an amount out of range");
    amounts.push_back({high, low});
  }
  return amounts;
}

void add_term(Search& search, std::shared_ptr<Layers> layers, const std::vector<int>& places,
              const std::vector<Input<double, 2>>& probabilities, Input<double, 1> losses,
              Budget& budget) {
  const Costs& costs = search.costs();
  const std::size_t levels = layers->arities.size();
  require(places.size() == levels && probabilities.size() == levels, "one entry to a level");
  require(losses.size() == layers->terminals, "one loss to an outcome");
  std::vector<const double*> rows;
  for (std::size_t level = 0; level < levels; ++level) {
    const int place = places[level];
    require(kFixed <= place && place < static_cast<int>(costs.size()), "no such place");
    require(probabilities[level].shape(0) == (place == kFixed ? 1 : costs[place].size()) &&
                probabilities[level].shape(1) == layers->arities[level],
            "one probability to a candidate and a state");
    rows.push_back(probabilities[level].data());
  }
  nb::gil_scoped_release release;
  search.add(Term(std::move(layers), places, rows, losses.data(), costs, budget));
}

}  // namespace

void bind(nb::module_& module) {
  nb::class_<Layers>(module, "Layers")
      .def(nb::init<const Diagram&, Budget&>(), WithoutGil())
      .def("first_states", [](const Layers& self) {
        std::vector<std::pair<Level, std::vector<std::uint32_t>>> found;
        for (const Layer& layer : self.layers) found.emplace_back(layer.level, layer.first_states);
        return found;
      });

  nb::class_<Search>(module, "DesignSearch")
      .def("__init__",
           [](Search* self, const std::vector<std::vector<Words>>& places, const Words& dearest) {
             require(!places.empty(), "at least one place");
             Costs costs;
             for (const auto& candidates : places) {
               require(!candidates.empty(), "at least one candidate");
               auto& own = costs.emplace_back();
               for (const Words& cost : candidates) own.push_back(amounts_of(cost, dearest.size()));
             }
             new (self) Search(std::move(costs), amounts_of(dearest, dearest.size()));
           })
      .def("add", &add_term)
      .def(
          "run",
          [](Search& self, const Words& limits, double worst, std::optional<double> gain,
             Budget& budget) {
            require(worst == worst && gain.value_or(0) >= 0, "a loss, and a gain of 0 or more");
            const Amounts amounts = amounts_of(limits, self.resources());
            const Found found = without_gil([&] { return self.run(amounts, worst, gain, budget); });
            return std::tuple(found.picks, found.loss, found.untried);
          },
          nb::arg(), nb::arg(), nb::arg().none(), nb::arg());

  module.def("undominated", [](Input<double, 2> rows, Budget& budget) {
    auto kept =
        without_gil([&] { return undominated(rows.data(), rows.shape(0), rows.shape(1), budget); });
    const std::size_t count = kept.size();
    return to_numpy(std::move(kept), {count});
  });
}

}  // namespace polystate::design
