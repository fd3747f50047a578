#include <nanobind/stl/function.h>

#include <memory>
#include <numeric>

#include "bindings.hpp"
#include "delivery/enumeration.hpp"
#include "delivery/factoring.hpp"
#include "delivery/planner.hpp"
#include "delivery/sweep.hpp"
#include "delivery/terms.hpp"

namespace polystate::delivery {
namespace {

// An amount of money as its high and low 64 bits.
using Words = std::pair<std::uint64_t, std::uint64_t>;
using GivenResource = std::tuple<std::optional<std::uint32_t>, std::vector<Units>, Words>;
using GivenRoute = std::tuple<std::vector<std::uint32_t>, std::uint32_t, Units, Units, Units>;

Money money(const Words& words) {
  require(words.first >> 61 == 0, "too much money");
  return Money{words.first} << 64 | words.second;
}

bool is_amount(Units units, Units least) { return least <= units && units <= kMostUnits; }

void add_resources(Network& network, std::vector<GivenResource> resources) {
  double dearest = 0;
  for (auto& [component, capacities, cost] : resources) {
    require(!component || *component < network.arities.size(), "no such component");
    require(capacities.size() == (component ? network.arities[*component] : 1) &&
                std::is_sorted(capacities.begin(), capacities.end()) &&
                is_amount(capacities.front(), 0) && is_amount(capacities.back(), 0),
            "one capacity to a state, rising and in range");
    const double load = network.unit_load() * capacities.back() + 1;
    dearest += load * static_cast<double>(money(cost));
    require(load < 0x1p62 && dearest < 0x1p126, "loads or costs out of range");
    network.resources.push_back(
        {component.value_or(kNoComponent), std::move(capacities), money(cost)});
  }
}

void add_routes(Network& network, std::vector<GivenRoute> routes) {
  std::vector<std::size_t> last_user(network.resources.size(), 0);
  for (auto& [resources, sink, intact, sent, most] : routes) {
    Route route{std::move(resources), sink, intact, sent, most};
    require(sink < network.demands.size() && !route.resources.empty(), "a route to nowhere");
    require(network.routes.empty() || network.routes.back().sink <= sink, "routes out of order");
    require(is_amount(intact, 1) && is_amount(sent, intact), "a yield out of range");
    require(is_amount(most, 1) && most <= route.arriving(kMostUnits), "an amount out of range");
    for (std::uint32_t resource : route.resources) {
      require(resource < last_user.size(), "no such resource");
      require(
          std::exchange(last_user[resource], network.routes.size() + 1) <= network.routes.size(),
          "a route uses a resource twice");
      route.price += static_cast<double>(network.resources[resource].cost) * network.unit_load();
    }
    network.routes.push_back(std::move(route));
  }
}

void require_states(const Arities& arities, const Input<State, 2>& states) {
  require(states.shape(1) == arities.size() && states.shape(0) >> 32 == 0, "a bad shape");
  const State* state = states.data();
  for (std::size_t row = 0; row < states.shape(0); ++row) {
    for (std::uint32_t arity : arities) require(*state++ < arity, "no such state");
  }
}

Rows rows_of(const Input<State, 2>& states, const Arities& arities) {
  require_states(arities, states);
  return {states.data(), states.shape(0), arities};
}

// For each state, the routes in use with the units sent on each, or nothing if it cannot deliver.
using Plan = std::optional<std::vector<std::pair<std::size_t, Units>>>;

std::vector<Plan> plans(const Network& network, const Input<State, 2>& states, Budget& budget) {
  require_states(network.arities, states);
  std::vector<Plan> found(states.shape(0));
  std::vector<std::unique_ptr<Planner>> planners(budget.threads());
  budget.for_each_task(found.size(), [&](std::size_t row, unsigned worker) {
    if (!planners[worker]) planners[worker] = std::make_unique<Planner>(network, budget);
    if (!planners[worker]->delivers(states.data() + row * states.shape(1))) return;
    const std::vector<Units>& sent = planners[worker]->shipment().sent();
    auto& plan = found[row].emplace();
    for (std::size_t route = 0; route < sent.size(); ++route) {
      if (sent[route] > 0) plan.emplace_back(route, sent[route]);
    }
  });
  return found;
}

}  // namespace

void bind(nb::module_& module) {
  module.def("minimal_rows", [](Input<State, 2> states, const Arities& arities, Budget& budget) {
    auto indices = without_gil([&] { return minimal_rows(rows_of(states, arities), budget); });
    const std::size_t count = indices.size();
    return to_numpy(std::move(indices), {count});
  });
  module.def(
      "sweep_vectors",
      [](const Input<State, 2>& states, const Arities& arities, double steps, Budget& budget) {
        return sweep_vectors(rows_of(states, arities), steps, budget);
      },
      WithoutGil());
  module.def(
      "factor_vectors",
      [](const Input<State, 2>& states, const Arities& arities, const GivesUp& gives_up,
         Budget& budget) { return factor_vectors(rows_of(states, arities), gives_up, budget); },
      WithoutGil());

  nb::class_<Factored>(module, "Factored")
      .def_prop_ro("size", &Factored::size)
      .def("evaluate", [](const Factored& self, Input<double, 2> probabilities, Budget& budget) {
        const std::size_t states =
            std::accumulate(self.arities.begin(), self.arities.end(), std::size_t{0});
        require(probabilities.shape(0) == states, "one row to a state");
        const std::size_t scenarios = probabilities.shape(1);
        auto found =
            without_gil([&] { return self.evaluate(probabilities.data(), scenarios, budget); });
        return to_numpy(std::move(found), {2, scenarios});
      });

  nb::enum_<Method>(module, "DeliveryMethod")
      .value("QUICKER", Method::kQuicker)
      .value("SPLITS", Method::kSplits)
      .value("BOUNDARY", Method::kBoundary);

  nb::class_<Network>(module, "DeliveryNetwork")
      .def("__init__",
           [](Network* self, Arities arities, std::vector<GivenResource> resources,
              std::vector<GivenRoute> routes, std::vector<Units> demands,
              std::pair<Units, Units> unit_load, Words budget) {
             for (std::uint32_t arity : arities) require(arity - 1 < 0xFFFF, "a bad arity");
             for (Units demand : demands) require(is_amount(demand, 1), "a demand out of range");
             const auto [room, units] = unit_load;
             require(room > 0 && is_amount(units, 1), "a unit load out of range");
             Network network{std::move(arities), {}, {}, std::move(demands), room, units,
                             money(budget)};
             add_resources(network, std::move(resources));
             add_routes(network, std::move(routes));
             new (self) Network(std::move(network));
           })
      .def("plans", &plans, WithoutGil())
      .def("path_vectors",
           [](const Network& self, Method method, double steps,
              Budget& budget) -> std::optional<Output<State>> {
             auto found = without_gil([&] { return path_vectors(self, method, steps, budget); });
             if (!found) return std::nullopt;
             return to_numpy(std::move(found->rows), {found->count, self.arities.size()});
           });
}

}  // namespace polystate::delivery
