// The same word of sixteen states. Working on so many at once spreads the cost of following a
// schedule's instructions, which would otherwise exceed that of the arithmetic.
#pragma once

#include "frontier/schedule.hpp"
#include "platform.hpp"

namespace polystate::flow {

using frontier::Word;

constexpr std::size_t kLanes = 16;

// One vector of this size would be split badly by the compiler, so it is several that fit
// registers.
struct Lanes {
  static constexpr std::size_t kParts = kLanes / 4;

  Lanes() = default;
  Lanes(Word word) {
    for (FourWords& part : parts) part = FourWords{} | word;
  }
  Lanes(const Lanes& other) { *this = other; }
  Lanes& operator=(const Lanes& other) {
    for (std::size_t i = 0; i < kParts; ++i) parts[i] = other.parts[i];
    return *this;
  }

  Word operator[](std::size_t lane) const { return parts[lane / 4][lane % 4]; }
  void set(std::size_t lane, Word word) { parts[lane / 4][lane % 4] = word; }

  Lanes& operator&=(const Lanes& other) {
    for (std::size_t i = 0; i < kParts; ++i) parts[i] &= other.parts[i];
    return *this;
  }
  Lanes& operator|=(const Lanes& other) {
    for (std::size_t i = 0; i < kParts; ++i) parts[i] |= other.parts[i];
    return *this;
  }
  Lanes& operator^=(const Lanes& other) {
    for (std::size_t i = 0; i < kParts; ++i) parts[i] ^= other.parts[i];
    return *this;
  }
  Lanes& operator-=(const Lanes& other) {
    for (std::size_t i = 0; i < kParts; ++i) parts[i] -= other.parts[i];
    return *this;
  }
  Lanes& operator<<=(int bits) {
    for (FourWords& part : parts) part <<= bits;
    return *this;
  }
  Lanes& operator>>=(int bits) {
    for (FourWords& part : parts) part >>= bits;
    return *this;
  }

  FourWords parts[kParts]{};
};

inline Lanes operator&(const Lanes& a, const Lanes& b) { return Lanes(a) &= b; }
inline Lanes operator|(const Lanes& a, const Lanes& b) { return Lanes(a) |= b; }
inline Lanes operator^(const Lanes& a, const Lanes& b) { return Lanes(a) ^= b; }
inline Lanes operator-(const Lanes& a, const Lanes& b) { return Lanes(a) -= b; }
inline Lanes operator<<(const Lanes& a, int bits) { return Lanes(a) <<= bits; }
inline Lanes operator>>(const Lanes& a, int bits) { return Lanes(a) >>= bits; }
inline Lanes operator~(const Lanes& a) { return a ^ ~Word{0}; }
inline Lanes operator-(const Lanes& a) { return Lanes{} - a; }

// 1 in each lane that is not 0, and 0 in the others.
inline Lanes any_bit(const Lanes& a) { return (a | -a) >> 63; }

}  // namespace polystate::flow
