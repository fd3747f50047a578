// The limits of one run: time, memory and threads, with Ctrl-C and progress.
#pragma once

#include <atomic>
#include <chrono>
#include <cstddef>
#include <functional>
#include <memory>
#include <stdexcept>
#include <string>
#include <thread>
#include <type_traits>
#include <vector>

namespace polystate {

struct LimitReached : std::runtime_error {
  // The kind is "time" or "memory" for a limit of the run, and "size" for one of the kernel's own.
  explicit LimitReached(const std::string& reason, const char* kind = "size")
      : std::runtime_error(reason), kind(kind) {}
  const char* kind;
};

// The memory in use by one run. It outlives the run if a result does.
class Account {
 public:
  explicit Account(std::size_t limit) : limit_(limit) {}
  void* allocate(std::size_t bytes);
  void release(void* block, std::size_t bytes) noexcept;
  // Counts memory that something else holds.
  void reserve(std::size_t bytes) { used_ += bytes; }
  std::size_t used() const { return used_; }
  std::size_t limit() const { return limit_; }

 private:
  std::atomic<std::size_t> used_{0};
  std::size_t limit_;
};

class Budget {
 public:
  // `poll` gets the share of the work that is done (negative if unknown), about twenty times a
  // second and only on the thread that made the budget. It throws to interrupt the run.
  Budget(double seconds, std::size_t bytes, unsigned threads, std::function<void(double)> poll);

  // Throws if the run must end. Any thread may call it; hot loops go through a Pacer.
  void check();
  void set_progress(double share) { progress_ = share; }
  double seconds_left() const;
  unsigned threads() const { return threads_; }
  const std::shared_ptr<Account>& account() const { return account_; }

  // Calls work(task, worker) for each task below `tasks`, with worker below threads(), and
  // rethrows the first exception. For equal digits on any number of threads, let a result depend
  // on the task alone. Calls do not nest.
  void for_each_task(std::size_t tasks, const std::function<void(std::size_t, unsigned)>& work);

 private:
  using Clock = std::chrono::steady_clock;
  Clock::time_point start_ = Clock::now();
  Clock::time_point polled_ = start_;
  double seconds_;
  unsigned threads_;
  std::shared_ptr<Account> account_;
  std::function<void(double)> poll_;
  std::thread::id owner_ = std::this_thread::get_id();
  std::atomic<double> progress_{-1};
  std::atomic<bool> cancelled_{false};
};

// One thread's cheap way to check the budget every so many small steps.
class Pacer {
 public:
  explicit Pacer(Budget& budget) : budget_(budget) {}
  void tick(std::size_t steps = 1) {
    if ((steps_ += steps) < (1 << 16)) return;
    steps_ = 0;
    budget_.check();
  }

 private:
  Budget& budget_;
  std::size_t steps_ = 0;
};

template <class T>
struct Charged {
  using value_type = T;
  using propagate_on_container_move_assignment = std::true_type;
  using propagate_on_container_swap = std::true_type;

  Charged(const Budget& budget) : account(budget.account()) {}
  // There is no move, so that a container stays usable after it is moved from.
  Charged(const Charged&) = default;
  Charged& operator=(const Charged&) = default;
  template <class U>
  Charged(const Charged<U>& other) : account(other.account) {}

  T* allocate(std::size_t count) { return static_cast<T*>(account->allocate(count * sizeof(T))); }
  void deallocate(T* block, std::size_t count) { account->release(block, count * sizeof(T)); }
  bool operator==(const Charged& other) const { return account == other.account; }
  bool operator!=(const Charged& other) const { return account != other.account; }

  std::shared_ptr<Account> account;
};

// A vector that counts against the memory limit: `Buffer<int> row(size, 0, budget)`. Whatever can
// outgrow the input lives in one. Its data is aligned to a cache line.
template <class T>
using Buffer = std::vector<T, Charged<T>>;

}  // namespace polystate
