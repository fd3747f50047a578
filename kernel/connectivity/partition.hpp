// A partition of the frontier's nodes into the blocks that working links have joined so far.
//
// Each node has a slot, and each slot four bits that name the lowest slot of its block: its leader.
// Equal partitions thus have equal words, and a few word operations change all slots at once. A
// slot without a node is a block of its own.
#pragma once

#include <algorithm>

#include "frontier/schedule.hpp"

namespace polystate::connectivity {

using frontier::Word;

constexpr unsigned kMostSlots = 16;

struct Partition {
  static constexpr Word kApart = 0xFEDCBA9876543210, kOnes = 0x1111111111111111;

  Word leaders = kApart;
  // A bit for the leader of each block that holds a terminal, or did.
  Word marks = 0;

  unsigned leader(unsigned slot) const { return leaders >> 4 * slot & 15; }

  // The lowest of the four bits of each slot that has this leader.
  Word members(unsigned leader) const {
    Word differing = leaders ^ leader * kOnes;
    differing |= differing >> 2;
    return ~(differing | differing >> 1) & kOnes;
  }

  void mark(unsigned slot) { marks |= Word{1} << leader(slot); }

  void join(unsigned first, unsigned second) {
    const unsigned one = leader(first), other = leader(second);
    const unsigned high = std::max(one, other);
    hand_over(members(high), high, std::min(one, other));
  }

  // Frees a slot. Returns the leader of the rest of its block, or the slot itself if there is none,
  // in which case the slot keeps its mark.
  unsigned release(unsigned slot) {
    const unsigned old = leader(slot);
    const Word own = Word{1} << 4 * slot, others = members(old) ^ own;
    const unsigned heir = __builtin_ctzll(others ? others : own) / 4;
    hand_over(others, old, heir);
    leaders ^= own * (old ^ slot);
    return heir;
  }

 private:
  void hand_over(Word slots, unsigned from, unsigned to) {
    leaders ^= slots * (from ^ to);
    const Word marked = marks >> from & 1;
    marks = (marks ^ marked << from) | marked << to;
  }
};

}  // namespace polystate::connectivity
