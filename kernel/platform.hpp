// All that the kernel takes from the compiler, the processor and the operating system. The rest is
// standard C++17. It needs a 64-bit target, and GCC or Clang; on Windows, Clang.
#pragma once

#include <cstddef>
#include <cstdint>

#ifndef __SIZEOF_INT128__
#error "polystate needs GCC or Clang, and a 64-bit target. See docs/install.md."
#endif

namespace polystate {

__extension__ using Int128 = __int128;
__extension__ using Uint128 = unsigned __int128;

// Arithmetic on these works lane by lane. The compiler splits them to fit narrower registers.
using FourDoubles = double __attribute__((vector_size(32), aligned(32)));
using EightDoubles = double __attribute__((vector_size(64), aligned(64)));
using FourWords = std::uint64_t __attribute__((vector_size(32), aligned(32)));

// The places of the lowest and the highest bit that is set. The word is not 0.
inline int lowest_bit(std::uint64_t word) { return __builtin_ctzll(word); }
inline int highest_bit(std::uint64_t word) { return 63 - __builtin_clzll(word); }

// GCC drops a call that only prefetches, unless it is inlined first.
[[gnu::always_inline]] inline void prefetch(const void* address) { __builtin_prefetch(address); }

#ifdef __x86_64__
template <class Work>
[[gnu::target("avx2"), gnu::flatten]] auto run_with_avx2(Work& work) {
  return work();
}

template <class Work>
[[gnu::target("avx512f"), gnu::flatten]] auto run_with_avx512(Work& work) {
  return work();
}

// The bytes in the widest registers that this processor has.
std::size_t register_bytes();
#endif

// Returns work(), compiled for registers that hold a Block. The digits are the same on any.
template <class Block, class Work>
auto run_in_lanes(Work work) {
#ifdef __x86_64__
  if constexpr (sizeof(Block) >= 64) {
    if (register_bytes() >= 64) return run_with_avx512(work);
  }
  if constexpr (sizeof(Block) >= 32) {
    if (register_bytes() >= 32) return run_with_avx2(work);
  }
#endif
  return work();
}

// The same for four lanes, where the work takes long to compile. The few x86 processors without
// AVX2 get compact(), which gives the same result with less code.
template <class Work, class Compact>
auto run_in_four_lanes(Work work, [[maybe_unused]] Compact compact) {
#ifdef __x86_64__
  return register_bytes() >= 32 ? run_with_avx2(work) : compact();
#else
  return work();
#endif
}

// Memory straight from the system, which gets it back when it is unmapped. Null if there is none.
void* map_memory(std::size_t bytes);
void unmap_memory(void* block, std::size_t bytes);

// Arithmetic on subnormal numbers is very slow on x86. While this lives, they are 0 on this thread.
class FlushToZero {
 public:
  FlushToZero();
  FlushToZero(const FlushToZero&) = delete;
  ~FlushToZero();

 private:
  std::uint64_t saved_;
};

}  // namespace polystate
