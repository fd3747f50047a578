#include <algorithm>
#include <unordered_map>

#include "bindings.hpp"
#include "composition.hpp"
#include "rooted_store.hpp"

namespace polystate {
namespace {

constexpr Node kMostOutcomes = Node{1} << 28;

Node checked_terminal(Store& store, Node outcome) {
  require(outcome < kMostOutcomes, "an outcome is out of range");
  return store.terminal(outcome);
}

Function variable(RootedStore& self, Level level, std::vector<Node> outcomes) {
  Store& store = self.store;
  require(level < store.depth() && outcomes.size() == store.arities()[level],
          "one outcome to a state of the level");
  for (Node& outcome : outcomes) outcome = checked_terminal(store, outcome);
  return self.hold(store.make(level, outcomes.data()));
}

using Pairs = std::vector<std::pair<Node, Node>>;

std::pair<Function, Pairs> pair_up(RootedStore& self, const Function& f, const Function& g) {
  Pairs pairs;
  std::unordered_map<std::uint64_t, Node> places;
  const Node paired = self.store.combine(self.node(f), self.node(g), [&](Node a, Node b) {
    auto [place, is_new] = places.try_emplace(std::uint64_t{a} << 32 | b, pairs.size());
    if (is_new) pairs.emplace_back(a, b);
    // Python makes an object of each pair, which the budget does not see.
    if (pairs.size() > self.store.budget().account()->limit() / 512) {
      throw LimitReached("an expression has more different values than fit in the memory limit",
                         "memory");
    }
    return place->second;
  });
  return {self.hold(paired), std::move(pairs)};
}

Function relabelled(RootedStore& self, const Function& f, const std::vector<Node>& labels) {
  for (Node label : labels) checked_terminal(self.store, label);
  const Node node = self.node(f);
  return self.hold(self.store.combine(node, node, [&](Node own, Node) { return labels.at(own); }));
}

}  // namespace

void bind_store(nb::module_& module) {
  nb::exception<OutOfSteps>(module, "OutOfSteps");
  nb::class_<Function>(module, "Function");
  nb::class_<RootedStore>(module, "Store")
      .def(nb::init<Arities, Budget&>(), nb::keep_alive<1, 3>())
      .def("constant",
           [](RootedStore& self, Node outcome) {
             return self.hold(checked_terminal(self.store, outcome));
           })
      .def("variable", &variable)
      .def(
          "choose",
          [](RootedStore& self, const Function& test, const Function& then, const Function& other) {
            return self.hold(self.store.choose(self.node(test), self.node(then), self.node(other)));
          },
          WithoutGil())
      .def("pair_up", &pair_up, WithoutGil())
      .def("relabel", &relabelled, WithoutGil())
      .def(
          "load",
          [](RootedStore& self, const Diagram& diagram, Level first) {
            return self.hold(load(self.store, diagram, first));
          },
          WithoutGil())
      .def(
          "substitute",
          [](RootedStore& self, const Diagram& diagram, const std::vector<const Function*>& given) {
            std::vector<Node> operands;
            for (const Function* operand : given) {
              require(operand != nullptr, "an operand is missing");
              operands.push_back(self.node(*operand));
            }
            return self.hold(substitute(self.store, diagram, operands));
          },
          WithoutGil())
      .def(
          "freeze",
          [](RootedStore& self, const Function& f, Node terminals) {
            return self.store.freeze(self.node(f), terminals);
          },
          WithoutGil())
      .def("same", [](RootedStore& self, const Function& f,
                      const Function& g) { return self.node(f) == self.node(g); })
      .def("level",
           [](RootedStore& self, const Function& f) { return self.store.level(self.node(f)); })
      .def("limit_steps",
           [](RootedStore& self, std::uint64_t most) { self.store.limit_steps(most); })
      .def_prop_ro("steps", [](const RootedStore& self) { return self.store.steps(); })
      .def_prop_ro("nodes", [](const RootedStore& self) { return self.store.nodes(); });
}

}  // namespace polystate
