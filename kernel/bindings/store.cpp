#include "../store.hpp"

#include <algorithm>
#include <mutex>
#include <unordered_map>

#include "bindings.hpp"
#include "composition.hpp"

namespace polystate {
namespace {

// The nodes that Python holds. Python may drop one on any thread.
struct Roots {
  std::mutex mutex;
  std::vector<Node> nodes;
  std::vector<std::size_t> vacant;
};

// A node that stays alive, and follows its renumbering, for as long as Python holds it.
class Function {
 public:
  Function(std::shared_ptr<Roots> roots, Node node) : roots_(std::move(roots)) {
    std::lock_guard lock(roots_->mutex);
    if (roots_->vacant.empty()) {
      roots_->vacant.reserve(roots_->nodes.capacity() + 1);
      roots_->vacant.push_back(roots_->nodes.size());
      roots_->nodes.emplace_back();
    }
    slot_ = roots_->vacant.back();
    roots_->vacant.pop_back();
    roots_->nodes[slot_] = node;
  }
  Function(Function&&) = default;
  ~Function() {
    if (!roots_) return;
    std::lock_guard lock(roots_->mutex);
    roots_->nodes[slot_] = Store::kFalse;
    roots_->vacant.push_back(slot_);
  }

  Node node_in(const std::shared_ptr<Roots>& roots) const {
    require(roots == roots_, "the function belongs to another store");
    return roots_->nodes[slot_];
  }

 private:
  std::shared_ptr<Roots> roots_;
  std::size_t slot_;
};

// A store whose dead nodes are reclaimed between calls from Python.
struct RootedStore {
  RootedStore(Arities arities, Budget& budget) : store(std::move(arities), budget) {}

  Node node(const Function& function) const { return function.node_in(roots); }

  Function hold(Node node) {
    Function function(roots, node);
    if (store.wants_reclaiming()) {
      // Reclaiming may call into Python, which may drop functions, so it works on a copy.
      std::unique_lock lock(roots->mutex);
      std::vector<Node> nodes = roots->nodes;
      lock.unlock();
      store.reclaim(nodes.data(), nodes.size());
      lock.lock();
      for (std::size_t slot : roots->vacant) nodes[slot] = Store::kFalse;
      roots->nodes = std::move(nodes);
    }
    return function;
  }

  Store store;
  std::shared_ptr<Roots> roots = std::make_shared<Roots>();
};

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
