#include <nanobind/stl/array.h>

#include <set>

#include "bindings.hpp"
#include "connectivity/reach.hpp"
#include "flow/schedule.hpp"
#include "frontier/order.hpp"
#include "frontier/sweep.hpp"

namespace polystate {
namespace {

using frontier::Index;
using frontier::Layout;
using frontier::Schedule;

void require_states(const Schedule& schedule, std::size_t rows) {
  for (const frontier::Extent& extent : schedule.levels()) rows -= extent.arity;
  require(rows == 0, "one row of probabilities to a state");
}

void bind_schedule(nb::module_& module) {
  nb::class_<Schedule>(module, "Schedule")
      .def_prop_ro("arities",
                   [](const Schedule& self) {
                     Arities arities;
                     for (const frontier::Extent& extent : self.levels())
                       arities.push_back(extent.arity);
                     return arities;
                   })
      .def("sweep",
           [](const Schedule& self, Input<double, 2> probabilities, double keep, Budget& budget) {
             require_states(self, probabilities.shape(0));
             const std::size_t scenarios = probabilities.shape(1);
             frontier::Swept swept = without_gil(
                 [&] { return sweep(self, probabilities.data(), scenarios, keep, budget); });
             const std::size_t outcomes = self.graded() ? swept.grades.size() : 2;
             return std::tuple(to_numpy(std::move(swept.probabilities), {outcomes, scenarios}),
                               std::move(swept.grades), std::move(swept.diagram),
                               std::move(swept.sizes));
           })
      .def("truncated",
           [](const Schedule& self, Input<double, 1> probabilities, std::size_t most,
              Budget& budget) {
             require_states(self, probabilities.size());
             require(!self.graded(), "the schedule is graded");
             return without_gil(
                 [&] { return sweep_truncated(self, probabilities.data(), most, budget); });
           })
      .def("conditionals", [](const Schedule& self, Input<double, 1> probabilities,
                              const std::vector<double>& weights, double keep, Budget& budget) {
        require_states(self, probabilities.size());
        auto result = without_gil(
            [&] { return sweep_conditionals(self, probabilities.data(), weights, keep, budget); });
        return to_numpy(std::move(result), {probabilities.size()});
      });
}

void bind_flow_schedule(nb::module_& module) {
  using flow::Action;
  using Written = std::tuple<Action, int, int, int, std::uint32_t, std::uint32_t>;
  nb::enum_<Action>(module, "FlowAction")
      .value("BRANCH", Action::kBranch)
      .value("FORGET", Action::kForget)
      .value("ENTER", Action::kEnter)
      .value("LEAVE", Action::kLeave)
      .value("GATE", Action::kGate)
      .value("ARC", Action::kArc)
      .value("EDGE", Action::kEdge)
      .value("RELAX", Action::kRelax)
      .value("SATURATE", Action::kSaturate)
      .value("ANCHOR", Action::kAnchor)
      .value("MIRROR", Action::kMirror);

  nb::class_<flow::Schedule, Schedule>(module, "FlowSchedule")
      .def("__init__", [](flow::Schedule* self, const std::vector<Written>& written,
                          Input<std::uint8_t, 2> amounts, bool graded, Budget& budget) {
        nb::gil_scoped_release release;
        std::vector<flow::Instruction> instructions;
        for (const auto& [action, tail, head, held, first, count] : written) {
          instructions.push_back({action, tail, head, held, first, count});
        }
        new (self) flow::Schedule(instructions, {amounts.data(), amounts.data() + amounts.size()},
                                  amounts.shape(1), graded, budget);
      });
}

void bind_partition_schedule(nb::module_& module) {
  using connectivity::Action;
  using Written = std::tuple<Action, unsigned, unsigned, std::uint32_t>;
  nb::enum_<Action>(module, "PartitionAction")
      .value("BRANCH", Action::kBranch)
      .value("TEST", Action::kTest)
      .value("FORGET", Action::kForget)
      .value("REQUIRE", Action::kRequire)
      .value("MARK", Action::kMark)
      .value("JOIN", Action::kJoin)
      .value("LEAVE", Action::kLeave);
  module.attr("MOST_SLOTS") = connectivity::kMostSlots;
  module.attr("MOST_FLAGS") = connectivity::kMostFlags;

  nb::class_<connectivity::Schedule, Schedule>(module, "PartitionSchedule")
      .def("__init__",
           [](connectivity::Schedule* self, const std::vector<Written>& written, bool by_node) {
             std::vector<connectivity::Instruction> instructions;
             for (const auto& [action, first, second, flags] : written) {
               instructions.push_back({action, first, second, flags});
             }
             new (self) connectivity::Schedule(instructions, by_node);
           })
      .def("reach", [](const connectivity::Schedule& self, Input<double, 1> probabilities,
                       double keep, Budget& budget) {
        require_states(self, probabilities.size());
        require(self.by_node(), "the schedule is not one by node");
        auto result = without_gil([&] { return reach(self, probabilities.data(), keep, budget); });
        const std::size_t nodes = result.size() / 2;
        return to_numpy(std::move(result), {nodes, 2});
      });
}

void bind_layout(nb::module_& module) {
  nb::class_<Layout>(module, "Layout")
      .def("__init__",
           [](Layout* self, std::vector<std::vector<Index>> pieces, std::vector<double> weights,
              decltype(Layout::terminals) terminals) {
             auto require_weights = [](const auto& row) {
               for (double weight : row) require(0 <= weight && weight < 1e6, "a bad weight");
             };
             require_weights(weights);
             std::for_each(terminals.begin(), terminals.end(), require_weights);
             for (const auto& vertices : pieces) {
               const std::set<Index> distinct(vertices.begin(), vertices.end());
               require(distinct.size() == vertices.size(), "a vertex twice in one piece");
               require(distinct.empty() || *distinct.rbegin() < weights.size(), "no such vertex");
             }
             new (self) Layout{std::move(pieces), std::move(weights), terminals};
           })
      .def("search", [](const Layout& self, const std::vector<Index>& firsts, std::size_t beam,
                        Budget& budget) {
        for (Index first : firsts) require(first < self.pieces.size(), "no such piece");
        require(beam > 0, "an empty beam");
        nb::gil_scoped_release release;
        std::vector<std::pair<double, std::vector<Index>>> found(2 * firsts.size());
        budget.for_each_task(firsts.size(), [&](std::size_t task, unsigned) {
          auto place = found.begin() + 2 * task;
          for (frontier::Order& order : search_order(self, firsts[task], beam, budget)) {
            *place++ = {order.cost, std::move(order.pieces)};
          }
        });
        return found;
      });
}

}  // namespace

void bind_frontier(nb::module_& module) {
  bind_schedule(module);
  bind_flow_schedule(module);
  bind_partition_schedule(module);
  bind_layout(module);
}

}  // namespace polystate
