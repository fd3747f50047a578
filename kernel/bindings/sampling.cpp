#include <nanobind/stl/function.h>

#include "bindings.hpp"
#include "sampling/circuit.hpp"
#include "sampling/flow_network.hpp"
#include "sampling/monotone.hpp"
#include "sampling/sampler.hpp"

namespace polystate::sampling {
namespace {

// A whole number as its high and low 64 bits.
using Words = std::pair<std::int64_t, std::uint64_t>;
using Numbers = std::vector<Words>;
using GivenGate = std::tuple<Operation, std::vector<std::uint32_t>, Numbers, Numbers, Numbers>;
using GivenLink =
    std::tuple<std::uint32_t, std::uint32_t, bool, Numbers, std::optional<std::uint32_t>>;

Value joined(Words words) { return Value{words.first} * (Value{1} << 64) + words.second; }
Words parted(Value value) { return Words(value >> 64, value); }

std::vector<Value> joined(const Numbers& numbers) {
  std::vector<Value> values;
  for (Words words : numbers) values.push_back(joined(words));
  return values;
}

void require_arities(const Arities& arities) {
  require(!arities.empty(), "there is no component");
  for (std::uint32_t arity : arities) require(arity - 1 < 0xFFFF, "a bad arity");
}

bool is_well_formed(const Gate& gate, std::size_t earlier, const Arities& arities) {
  const std::size_t count = gate.operands.size();
  const bool is_leaf = gate.operation == Operation::kLeaf;
  for (std::uint32_t operand : gate.operands) {
    if (operand >= (is_leaf ? arities.size() : earlier)) return false;
  }
  switch (gate.operation) {
    case Operation::kLeaf:
      return count == 1 && gate.numbers.size() == arities[gate.operands[0]];
    case Operation::kSum:
      return gate.numbers.size() == count + 1 &&
             std::is_sorted(gate.cuts.begin(), gate.cuts.end()) &&
             (gate.labels.empty() || gate.labels.size() == gate.cuts.size() + 1);
    case Operation::kRun:
      return gate.numbers.size() == 1;
    case Operation::kSwitch:
      return count == 3;
    default:
      return count > 0;
  }
}

void make_circuit(Circuit* self, Arities arities, const std::vector<GivenGate>& given) {
  require_arities(arities);
  require(!given.empty(), "there is no gate");
  std::vector<Gate> gates;
  for (const auto& [operation, operands, numbers, cuts, labels] : given) {
    gates.push_back({operation, operands, joined(numbers), joined(cuts), joined(labels)});
    require(is_well_formed(gates.back(), gates.size() - 1, arities), "a gate is malformed");
  }
  new (self) Circuit(std::move(arities), std::move(gates));
}

void make_network(FlowNetwork* self, Arities arities, const std::vector<GivenLink>& given,
                  Words ceiling, bool graded) {
  require_arities(arities);
  require(ceiling.first >> 61 == 0, "the ceiling is out of range");
  std::vector<Link> links;
  std::uint32_t nodes = 2;
  for (const auto& [tail, head, directed, numbers, component] : given) {
    const std::vector<Value> amounts = joined(numbers);
    require(std::max(tail, head) < 2 * given.size() + 2, "no such node");
    require(!component || *component < arities.size(), "no such component");
    require(amounts.size() == (component ? arities[*component] : 1) &&
                std::is_sorted(amounts.begin(), amounts.end()) && amounts.front() >= 0 &&
                amounts.back() <= joined(ceiling),
            "one capacity to a state, rising and under the ceiling");
    nodes = std::max({nodes, tail + 1, head + 1});
    links.push_back({tail, head, directed, amounts, component.value_or(0)});
  }
  new (self) FlowNetwork(std::move(arities), nodes, std::move(links), joined(ceiling), graded);
}

void make_list(PathList* self, const Input<State, 2>& states, const Arities& arities,
               Budget& budget) {
  require_arities(arities);
  require(states.shape(1) == arities.size(), "one column to a component");
  for (std::size_t i = 0; i < states.size(); ++i) {
    require(states.data()[i] < arities[i % arities.size()], "a state is out of range");
  }
  new (self) PathList(Rows{states.data(), states.shape(0), arities}, budget);
}

// A structure that Python judges, for numbers too long for a circuit.
struct Delegated : Structure {
  using Function = std::function<std::int64_t(std::vector<State>)>;

  struct Caller : Judge {
    Caller(const Delegated& owner, Budget& budget)
        : Judge(owner.arities().size()), owner(owner), budget(budget) {}
    Value value(const State* state) override {
      budget.check();
      return owner.function({state, state + owner.arities().size()});
    }
    const Delegated& owner;
    Budget& budget;
  };

  Delegated(const Arities& arities, Function function)
      : Structure(arities), function(std::move(function)) {
    require_arities(arities);
  }
  std::unique_ptr<Judge> judge(Budget& budget) const override {
    return std::make_unique<Caller>(*this, budget);
  }

  Function function;
};

Chances checked_chances(const Arities& arities, const Input<double, 1>& probabilities) {
  require_arities(arities);
  require(probabilities.size() == std::accumulate(arities.begin(), arities.end(), std::size_t{0}),
          "one probability to a state");
  for (std::size_t i = 0; i < probabilities.size(); ++i) {
    require(probabilities(i) >= 0 && probabilities(i) <= 1, "a probability is out of range");
  }
  Chances chances(arities, probabilities.data());
  for (std::uint32_t i = 0; i < chances.size(); ++i) {
    require(std::abs(chances.mass(chances.whole(i)) - 1) < 1e-6, "probabilities must sum to 1");
  }
  return chances;
}

// A partition that cannot change once a sampler draws from it.
struct GuardedPartition {
  Partition partition;
  bool is_drawn_from = false;
};

void bind_structures(nb::module_& module) {
  nb::class_<Structure>(module, "Structure");
  nb::enum_<Operation>(module, "Operation")
      .value("LEAF", Operation::kLeaf)
      .value("SUM", Operation::kSum)
      .value("MINIMUM", Operation::kMinimum)
      .value("MAXIMUM", Operation::kMaximum)
      .value("PRODUCT", Operation::kProduct)
      .value("RUN", Operation::kRun)
      .value("SWITCH", Operation::kSwitch);
  nb::class_<Circuit, Structure>(module, "Circuit")
      .def("__init__", &make_circuit)
      .def_prop_ro("span", [](const Circuit& self) {
        return std::pair(parted(self.gates().back().least), parted(self.gates().back().most));
      });
  nb::class_<FlowNetwork, Structure>(module, "FlowNetwork").def("__init__", &make_network);
  nb::class_<PathList, Structure>(module, "PathList").def("__init__", &make_list);
  nb::class_<DeliveryPlans, Structure>(module, "DeliveryPlans")
      .def(nb::init<const delivery::Network&>(), nb::keep_alive<1, 2>());
  nb::class_<Delegated, Structure>(module, "Delegated")
      .def(nb::init<const Arities&, Delegated::Function>());
}

}  // namespace

void bind(nb::module_& module) {
  bind_structures(module);
  module.attr("SAMPLES_TO_A_BLOCK") = kBlock;

  nb::class_<GuardedPartition>(module, "Partition")
      .def(
          "__init__",
          [](GuardedPartition* self, const Structure& structure,
             const Input<double, 1>& probabilities, Budget& budget) {
            new (self) GuardedPartition{
                Partition(structure, checked_chances(structure.arities(), probabilities), budget)};
          },
          nb::keep_alive<1, 2>())
      .def(
          "refine",
          [](GuardedPartition& self, std::size_t steps, std::size_t open, Budget& budget) {
            require(!self.is_drawn_from, "a sampler draws from the partition");
            self.partition.refine(steps, open, budget);
          },
          WithoutGil())
      .def_prop_ro("steps", [](const GuardedPartition& self) { return self.partition.steps(); })
      .def("masses", [](const GuardedPartition& self) {
        const Partition& partition = self.partition;
        return std::tuple(partition.decided(false), partition.decided(true), partition.open_mass());
      });

  nb::class_<Sampler>(module, "Sampler")
      .def(
          "__init__",
          [](Sampler* self, GuardedPartition& guarded, Budget& budget) {
            require(!guarded.partition.open().empty(), "no state is left to draw");
            guarded.is_drawn_from = true;
            new (self) Sampler(guarded.partition, budget);
          },
          nb::keep_alive<1, 2>())
      .def(
          "count",
          [](const Sampler& self, std::uint64_t seed, std::uint64_t first_block,
             std::uint64_t samples, Budget& budget) {
            require(samples >> 62 == 0, "too many samples");
            std::vector<std::pair<Words, std::uint64_t>> counts;
            for (const auto& [value, count] : self.count(seed, first_block, samples, budget)) {
              counts.emplace_back(parted(value), count);
            }
            return counts;
          },
          WithoutGil());
}

}  // namespace polystate::sampling
