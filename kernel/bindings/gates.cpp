#include <unordered_map>

#include "bindings.hpp"
#include "gates/assembly.hpp"
#include "gates/ordering.hpp"
#include "gates/rewriting.hpp"

namespace polystate::gates {
namespace {

// A gate's kind, its operands, its variable or -1, and the bits of `holds` and `fails`.
using Row = std::tuple<int, std::vector<Id>, std::int32_t, std::uint64_t, std::uint64_t>;

Graph checked_graph(std::vector<Row> rows) {
  require(!rows.empty(), "there is no gate");
  Graph graph;
  graph.gates.reserve(rows.size());
  std::unordered_map<Id, Id> numbers(rows.size());
  for (auto& [kind, operands, variable, holds, fails] : rows) {
    require(0 <= kind && kind <= static_cast<int>(Kind::kSequence), "no such kind of gate");
    const Id id = static_cast<Id>(graph.gates.size());
    Gate gate{static_cast<Kind>(kind), std::move(operands), kNone, holds, fails, id};
    for (Id operand : gate.operands) require(operand < id, "operands come first");
    if (variable >= 0) {
      require(gate.operands.empty() && !gate.is_junction(), "only a leaf reads a variable");
      const auto [number, is_new] = numbers.try_emplace(variable, Id(numbers.size()));
      if (is_new) graph.variables.push_back(variable);
      gate.variable = number->second;
    }
    require(gate.kind != Kind::kLiteral || variable >= 0, "a literal reads a variable");
    require(gate.kind != Kind::kLiteral || (holds & fails) == 0, "a literal holds or fails");
    require(gate.kind != Kind::kNot || gate.operands.size() == 1, "a NOT has one operand");
    require(gate.kind != Kind::kCount || gate.operands.size() < 64, "too many to count");
    graph.gates.push_back(std::move(gate));
  }
  return graph;
}

// Each gate's row, and the place of the gate that it is a copy of, if the caller builds it.
std::vector<std::pair<Row, Id>> rewritten_rows(const Graph& graph, Budget& budget) {
  std::vector<std::pair<Row, Id>> rows;
  for (Gate& gate : rewritten(graph, budget).gates) {
    const std::int32_t variable = gate.variable == kNone ? -1 : graph.variables[gate.variable];
    rows.emplace_back(Row{static_cast<int>(gate.kind), std::move(gate.operands), variable,
                          gate.holds, gate.fails},
                      gate.origin);
  }
  return rows;
}

void start_assembly(Assembly* self, const Graph& graph, RootedStore& store,
                    const std::vector<Id>& order) {
  const Arities& arities = store.store.arities();
  require(order.size() == arities.size(), "one variable to a level");
  std::unordered_map<Id, Level> places(order.size());
  for (Level level = 0; level < order.size(); ++level) places[order[level]] = level;
  std::vector<Level> levels;
  for (Id variable : graph.variables) levels.push_back(places.at(variable));
  for (const Gate& gate : graph.gates) {
    require(gate.kind != Kind::kLiteral || arities[levels[gate.variable]] <= 64, "too many states");
  }
  new (self) Assembly(graph, store, std::move(levels));
}

}  // namespace

void bind(nb::module_& module) {
  nb::enum_<Walk>(module, "Walk")
      .value("MOST_PLACED_FIRST", Walk::kMostPlacedFirst)
      .value("SHARED_WEIGHT", Walk::kSharedWeight)
      .value("HEAVIEST_FIRST", Walk::kHeaviestFirst)
      .value("MOST_USED_FIRST", Walk::kMostUsedFirst)
      .value("LIGHTEST_FIRST", Walk::kLightestFirst)
      .value("FEWEST_NEW_FIRST", Walk::kFewestNewFirst)
      .value("AS_WRITTEN", Walk::kAsWritten);
  nb::class_<Graph>(module, "GateGraph")
      .def("__init__",
           [](Graph* self, std::vector<Row> rows) {
             new (self) Graph(checked_graph(std::move(rows)));
           })
      .def_prop_ro("is_tree", &Graph::is_tree)
      .def_prop_ro("is_read_once", &Graph::is_read_once)
      .def("rewritten", &rewritten_rows, WithoutGil())
      .def("order", &variable_order, WithoutGil());
  nb::class_<Assembly>(module, "Assembly")
      .def("__init__", &start_assembly, nb::keep_alive<1, 2>(), nb::keep_alive<1, 3>())
      .def("advance", &Assembly::advance, WithoutGil())
      .def("supply",
           [](Assembly& self, const Function& function) {
             require(!self.is_finished(), "all gates are built");
             self.supply(self.store().node(function));
           })
      .def("function",
           [](Assembly& self, Id id) { return Function(self.store().roots, self.function(id)); })
      .def("steps_at", [](const Assembly& self, Id id) { return self.steps_at().at(id); })
      .def_prop_ro("done", &Assembly::done);
}

}  // namespace polystate::gates
