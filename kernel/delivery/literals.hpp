// A set of literals, in a few machine words.
#pragma once

#include <array>

#include "bit_matrix.hpp"
#include "platform.hpp"

namespace polystate::delivery {

template <std::size_t kWords>
struct Literals {
  static constexpr std::size_t kMost = 64 * kWords;
  std::array<Word, kWords> words{};

  static Literals only(std::size_t literal) {
    Literals result;
    for (std::size_t i = 0; i < kWords; ++i) {
      result.words[i] = Word{literal / 64 == i} << literal % 64;
    }
    return result;
  }

  friend Literals operator&(Literals a, const Literals& b) {
    for (std::size_t i = 0; i < kWords; ++i) a.words[i] &= b.words[i];
    return a;
  }
  friend Literals operator|(Literals a, const Literals& b) {
    for (std::size_t i = 0; i < kWords; ++i) a.words[i] |= b.words[i];
    return a;
  }
  friend Literals operator^(Literals a, const Literals& b) {
    for (std::size_t i = 0; i < kWords; ++i) a.words[i] ^= b.words[i];
    return a;
  }
  friend Literals operator-(Literals a, const Literals& b) {
    for (std::size_t i = 0; i < kWords; ++i) a.words[i] &= ~b.words[i];
    return a;
  }
  friend bool operator==(const Literals& a, const Literals& b) { return !(a ^ b).any(); }
  // As numbers, so taking the same literals out of two sets keeps their order.
  friend bool operator<(const Literals& a, const Literals& b) {
    bool less = false;
    for (std::size_t i = 0; i < kWords; ++i) {
      less = (a.words[i] < b.words[i]) | ((a.words[i] == b.words[i]) & less);
    }
    return less;
  }

  bool any() const {
    Word all = 0;
    for (Word word : words) all |= word;
    return all != 0;
  }
  // Itself or nothing, without a branch.
  Literals only_if(bool wanted) const {
    Literals result = *this;
    for (Word& word : result.words) word &= Word{0} - wanted;
    return result;
  }
  // Not every x86-64 has an instruction for it, and the compiler's substitute is a slow call.
  unsigned count() const {
    unsigned total = 0;
    for (Word word : words) {
      word -= word >> 1 & 0x5555555555555555;
      word = (word & 0x3333333333333333) + (word >> 2 & 0x3333333333333333);
      total += ((word + (word >> 4)) & 0x0F0F0F0F0F0F0F0F) * 0x0101010101010101 >> 56;
    }
    return total;
  }
  std::size_t first() const {
    std::size_t i = 0;
    while (words[i] == 0) ++i;
    return 64 * i + lowest_bit(words[i]);
  }
  template <class Visit>
  void for_each(Visit&& visit) const {
    for (std::size_t i = 0; i < kWords; ++i) {
      for (Word word = words[i]; word != 0; word &= word - 1) visit(64 * i + lowest_bit(word));
    }
  }
};

}  // namespace polystate::delivery
