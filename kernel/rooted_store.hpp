// A store whose dead nodes are reclaimed between operations, and the handles that keep nodes alive.
#pragma once

#include <mutex>

#include "store.hpp"

namespace polystate {

// The nodes that are held. Python may drop one on any thread.
struct Roots {
  std::mutex mutex;
  std::vector<Node> nodes;
  std::vector<std::size_t> vacant;
};

// A node that stays alive, and follows its renumbering, for as long as it is held.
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
  Function& operator=(Function other) {
    std::swap(roots_, other.roots_);
    std::swap(slot_, other.slot_);
    return *this;
  }
  ~Function() {
    if (!roots_) return;
    std::lock_guard lock(roots_->mutex);
    roots_->nodes[slot_] = Store::kFalse;
    roots_->vacant.push_back(slot_);
  }

  Node node_in(const std::shared_ptr<Roots>& roots) const {
    if (roots != roots_) throw std::invalid_argument("the function belongs to another store");
    return roots_->nodes[slot_];
  }

 private:
  std::shared_ptr<Roots> roots_;
  std::size_t slot_;
};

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

}  // namespace polystate
