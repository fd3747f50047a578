#include "budget.hpp"

#include <algorithm>
#include <condition_variable>
#include <mutex>
#include <new>
#include <sstream>
#include <system_error>

#include "platform.hpp"

namespace polystate {
namespace {

constexpr std::size_t kHugePage = std::size_t{2} << 20;
constexpr std::align_val_t kCacheLine{64};
constexpr std::chrono::milliseconds kPollInterval{50};

struct Cancelled {};

LimitReached reached(const char* what, double limit, const char* unit) {
  std::ostringstream text;
  text << "the " << what << " limit of " << limit << ' ' << unit << " was reached";
  return LimitReached(text.str(), what);
}

// Large blocks are mapped, so that they go back to the system when freed.
void* take(std::size_t bytes) {
  return bytes < kHugePage ? ::operator new(bytes, kCacheLine, std::nothrow) : map_memory(bytes);
}

}  // namespace

void* Account::allocate(std::size_t bytes) {
  if (bytes > limit_ || (used_ += bytes) > limit_) {
    if (bytes <= limit_) used_ -= bytes;
    throw reached("memory", static_cast<double>(limit_ / 1000) / 1000, "MB");
  }
  if (void* block = take(bytes)) return block;
  used_ -= bytes;
  throw LimitReached("the system has no more memory to give", "memory");
}

void Account::release(void* block, std::size_t bytes) noexcept {
  used_ -= bytes;
  if (bytes < kHugePage) {
    ::operator delete(block, kCacheLine);
  } else {
    unmap_memory(block, bytes);
  }
}

Budget::Budget(double seconds, std::size_t bytes, unsigned threads,
               std::function<void(double)> poll)
    : seconds_(seconds),
      threads_(std::max(threads, 1u)),
      account_(std::make_shared<Account>(bytes)),
      poll_(std::move(poll)) {}

double Budget::seconds_left() const {
  return seconds_ - std::chrono::duration<double>(Clock::now() - start_).count();
}

void Budget::check() {
  if (cancelled_) throw Cancelled{};
  if (seconds_left() <= 0) throw reached("time", seconds_, "s");
  if (std::this_thread::get_id() == owner_ && Clock::now() - polled_ >= kPollInterval) {
    polled_ = Clock::now();
    poll_(progress_);
  }
}

void Budget::for_each_task(std::size_t tasks,
                           const std::function<void(std::size_t, unsigned)>& work) {
  std::atomic<std::size_t> next{0};
  std::mutex mutex;
  std::condition_variable finished;
  std::size_t done = 0;
  std::exception_ptr failure;

  auto guarded = [&](auto&& step) {
    try {
      step();
    } catch (const Cancelled&) {
    } catch (...) {
      std::lock_guard lock(mutex);
      if (!failure) failure = std::current_exception();
      cancelled_ = true;
    }
  };
  auto drain = [&](unsigned worker) {
    guarded([&] {
      for (std::size_t task; (task = next++) < tasks;) {
        check();
        work(task, worker);
      }
    });
  };

  std::vector<std::thread> workers;
  workers.reserve(threads_);
  for (unsigned worker = 1; worker < std::min<std::size_t>(threads_, tasks); ++worker) {
    try {
      workers.emplace_back([&, worker] {
        drain(worker);
        std::lock_guard lock(mutex);
        ++done;
        finished.notify_one();
      });
    } catch (const std::system_error&) {
      break;  // The threads that did start take all of the tasks.
    }
  }
  drain(0);
  // Only this thread hears Ctrl-C, so it keeps listening while the others finish.
  for (std::unique_lock lock(mutex);
       !finished.wait_for(lock, kPollInterval, [&] { return done == workers.size(); });) {
    lock.unlock();
    guarded([&] { check(); });
    lock.lock();
  }
  for (std::thread& worker : workers) worker.join();
  cancelled_ = false;
  if (failure) std::rethrow_exception(failure);
}

}  // namespace polystate
