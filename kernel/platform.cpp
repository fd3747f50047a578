#include "platform.hpp"

#ifdef _WIN32
#define WIN32_LEAN_AND_MEAN
#include <windows.h>
#else
#include <sys/mman.h>
#endif

#ifdef __x86_64__
#include <xmmintrin.h>
#endif

namespace polystate {
namespace {

#if defined(__x86_64__)
constexpr std::uint64_t kFlushToZero = _MM_FLUSH_ZERO_ON;
std::uint64_t float_mode() { return _mm_getcsr(); }
void set_float_mode(std::uint64_t mode) { _mm_setcsr(static_cast<unsigned>(mode)); }
#elif defined(__aarch64__)
// ARM has no need of it for speed, but should give the same digits.
constexpr std::uint64_t kFlushToZero = 1 << 24;
std::uint64_t float_mode() {
  std::uint64_t mode;
  asm volatile("mrs %0, fpcr" : "=r"(mode));
  return mode;
}
void set_float_mode(std::uint64_t mode) { asm volatile("msr fpcr, %0" : : "r"(mode)); }
#else
constexpr std::uint64_t kFlushToZero = 0;
std::uint64_t float_mode() { return 0; }
void set_float_mode(std::uint64_t) {}
#endif

}  // namespace

FlushToZero::FlushToZero() : saved_(float_mode()) { set_float_mode(saved_ | kFlushToZero); }
FlushToZero::~FlushToZero() { set_float_mode(saved_); }

#ifdef __x86_64__
std::size_t register_bytes() {
  static const std::size_t bytes = [] {
    __builtin_cpu_init();
    return __builtin_cpu_supports("avx512f") ? 64 : __builtin_cpu_supports("avx2") ? 32 : 16;
  }();
  return bytes;
}
#endif

#ifdef _WIN32
void* map_memory(std::size_t bytes) {
  return VirtualAlloc(nullptr, bytes, MEM_RESERVE | MEM_COMMIT, PAGE_READWRITE);
}

void unmap_memory(void* block, std::size_t) { VirtualFree(block, 0, MEM_RELEASE); }
#else
void* map_memory(std::size_t bytes) {
  void* block = mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (block == MAP_FAILED) return nullptr;
#ifdef MADV_HUGEPAGE
  // Huge pages spare hash tables most of their address translations.
  madvise(block, bytes, MADV_HUGEPAGE);
#endif
  return block;
}

void unmap_memory(void* block, std::size_t bytes) { munmap(block, bytes); }
#endif

}  // namespace polystate
