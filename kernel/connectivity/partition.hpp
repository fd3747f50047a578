// A partition of the frontier's nodes into the blocks that working links have joined so far.
//
// Each node has a slot, and each slot names the lowest slot of its block: its leader. So equal
// partitions have equal keys. A slot without a node is a block of its own.
#pragma once

#include <algorithm>
#include <array>
#include <cstring>
#include <numeric>

#include "frontier/schedule.hpp"
#include "platform.hpp"

namespace polystate::connectivity {

using frontier::Word;

// Four bits to a slot, so that a few word operations change all slots at once.
class NarrowLeaders {
 public:
  static constexpr unsigned kSlots = 16;

  // Slot 0 always leads itself, so a key leaves it out.
  static unsigned bits(unsigned slots) { return 4 * (slots - 1); }
  void write(unsigned slots, Word* key) const { *key = (word_ & in_use(slots)) >> 4; }
  void read(unsigned slots, const Word* key) {
    word_ = (*key << 4 & in_use(slots)) | (kApart & ~in_use(slots));
  }

  unsigned of(unsigned slot) const { return word_ >> 4 * slot & 15; }
  void set(unsigned slot, unsigned leader) { word_ ^= Word{of(slot) ^ leader} << 4 * slot; }
  void replace(unsigned from, unsigned to) { word_ ^= led_by(from) * (from ^ to); }

  // The lowest other slot of a slot's block, or the slot itself if there is none.
  unsigned heir(unsigned slot) const {
    const Word own = Word{1} << 4 * slot, others = led_by(of(slot)) ^ own;
    return lowest_bit(others ? others : own) / 4;
  }

 private:
  static constexpr Word kApart = 0xFEDCBA9876543210, kOnes = 0x1111111111111111;

  static Word in_use(unsigned slots) { return ~Word{0} >> 4 * (kSlots - slots); }

  // The lowest of the four bits of each slot that has this leader.
  Word led_by(unsigned leader) const {
    Word differing = word_ ^ leader * kOnes;
    differing |= differing >> 2;
    return ~(differing | differing >> 1) & kOnes;
  }

  Word word_ = kApart;
};

// A byte to a slot. So wide a sweep ends only if few variables are uncertain, or if it is
// truncated.
class WideLeaders {
 public:
  static constexpr unsigned kSlots = 64;

  WideLeaders() { std::iota(bytes_.begin(), bytes_.end(), 0); }

  static unsigned bits(unsigned slots) { return (slots + 7) / 8 * 64; }
  void write(unsigned slots, Word* key) const { std::memcpy(key, bytes_.data(), bits(slots) / 8); }
  void read(unsigned slots, const Word* key) { std::memcpy(bytes_.data(), key, bits(slots) / 8); }

  unsigned of(unsigned slot) const { return bytes_[slot]; }
  void set(unsigned slot, unsigned leader) { bytes_[slot] = leader; }
  void replace(std::uint8_t from, std::uint8_t to) {
    for (std::uint8_t& leader : bytes_) leader = leader == from ? to : leader;
  }

  unsigned heir(unsigned slot) const {
    if (of(slot) != slot) return of(slot);
    const auto next = std::find(bytes_.begin() + slot + 1, bytes_.end(), slot);
    return next == bytes_.end() ? slot : next - bytes_.begin();
  }

 private:
  std::array<std::uint8_t, kSlots> bytes_;
};

template <class Leaders>
struct Partition {
  Leaders leaders;
  // A bit for the leader of each block that holds a terminal, or did.
  Word marks = 0;

  void mark(unsigned slot) { marks |= Word{1} << leaders.of(slot); }

  void join(unsigned first, unsigned second) {
    const unsigned one = leaders.of(first), other = leaders.of(second);
    hand_over(std::max(one, other), std::min(one, other));
  }

  // Frees a slot. Returns the leader of the rest of its block, or the slot itself if there is none,
  // in which case the slot keeps its mark.
  unsigned release(unsigned slot) {
    const unsigned heir = leaders.heir(slot);
    hand_over(leaders.of(slot), heir);
    leaders.set(slot, slot);
    return heir;
  }

 private:
  void hand_over(unsigned from, unsigned to) {
    leaders.replace(from, to);
    const Word marked = marks >> from & 1;
    marks = (marks ^ marked << from) | marked << to;
  }
};

}  // namespace polystate::connectivity
