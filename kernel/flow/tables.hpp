// Cut tables, sixteen at a time.
//
// A table has an entry for each way to put the frontier's nodes on the source's or the sink's side:
// bit i of an entry's index is set if the node in slot i is on the source's. The entry is that
// cut's shortfall: how far the least capacity of such a cut over the done arcs is below the demand.
//
// Tables are bit-sliced. A block holds 64 entries as one word for each binary digit, lowest first,
// so a few word operations do arithmetic on 64 entries, and numbers may have any length.
#pragma once

#include <algorithm>
#include <cstdint>

#include "lanes.hpp"

namespace polystate::flow {

// A number as one word for each binary digit, all ones or all zeros.
using Amount = const Word*;

constexpr int kSource = -1;
constexpr int kSink = -2;
constexpr int kSlotsInWord = 6;

inline std::size_t blocks_of(int width) {
  return std::size_t{1} << std::max(width - kSlotsInWord, 0);
}

// The bits of a word that hold entries. The others stay 0.
inline Word entries_of(int width) {
  return width >= kSlotsInWord ? ~Word{0} : (Word{1} << (1 << width)) - 1;
}

// The entries of a block that have this slot, or terminal, on the source's side.
inline Word on_source_side(int slot, std::size_t block) {
  constexpr Word kPatterns[] = {0xAAAAAAAAAAAAAAAA, 0xCCCCCCCCCCCCCCCC, 0xF0F0F0F0F0F0F0F0,
                                0xFF00FF00FF00FF00, 0xFFFF0000FFFF0000, 0xFFFFFFFF00000000};
  if (slot < 0) return slot == kSource ? ~Word{0} : 0;
  return slot < kSlotsInWord ? kPatterns[slot] : -(block >> (slot - kSlotsInWord) & 1);
}

// `Digits` is the number of binary digits, or 0 if that is known only at run time.
template <std::size_t Digits>
class Tables {
 public:
  Tables(std::size_t digits, int widest, const Budget& budget)
      : digits_(digits), rows_((blocks_of(widest) + 2) * digits, Lanes{}, budget) {}

  std::size_t digits() const { return Digits ? Digits : digits_; }
  int width() const { return width_; }
  std::size_t blocks() const { return blocks_of(width_); }
  Lanes* block(std::size_t index) { return spare(index + 2); }
  void set_width(int width) { width_ = width; }

  void copy(Tables& other) {
    width_ = other.width_;
    for (std::size_t row = 0; row < blocks() * digits(); ++row) block(0)[row] = other.block(0)[row];
  }

  void fill(Amount amount) {
    width_ = 0;
    for (std::size_t d = 0; d < digits(); ++d) block(0)[d] = Lanes{} | (amount[d] & 1);
  }

  // A node enters the frontier, in a new top slot. No entry depends on its side yet.
  void widen() {
    Lanes* rows = block(0);
    const std::size_t size = blocks() * digits();
    for (std::size_t row = 0; row < size; ++row) {
      if (width_ < kSlotsInWord) {
        rows[row] |= rows[row] << (1 << width_);
      } else {
        rows[size + row] = rows[row];
      }
    }
    ++width_;
  }

  // The node in the top slot leaves, and takes whichever side makes the cut smaller.
  void narrow() {
    if (--width_ >= kSlotsInWord) {
      for (std::size_t b = 0; b < blocks(); ++b) raise(block(b), block(b + blocks()));
      return;
    }
    for (std::size_t d = 0; d < digits(); ++d) {
      spare(0)[d] = block(0)[d] >> (1 << width_);
      block(0)[d] &= entries_of(width_);
    }
    raise(block(0), spare(0));
  }

  // Only the entries with the top slot on the sink's side stay.
  void halve() {
    if (--width_ >= kSlotsInWord) return;
    for (std::size_t d = 0; d < digits(); ++d) block(0)[d] &= entries_of(width_);
  }

  // Undoes `halve` for a symmetric table.
  void mirror() {
    const std::size_t size = blocks() * digits();
    if (width_++ >= kSlotsInWord) std::fill_n(block(0) + size, size, Lanes{});
    symmetrize();
  }

  // Raises each entry to that of the opposite cut, in which every slot has changed sides.
  void symmetrize() {
    for (std::size_t b = 0; b < blocks(); ++b) {
      for (std::size_t d = 0; d < digits(); ++d) {
        Lanes row = block(blocks() - 1 - b)[d];
        for (int slot = 0; slot < std::min(width_, kSlotsInWord); ++slot) {
          const Word high = on_source_side(slot, 0);
          row = (row & high) >> (1 << slot) | (row & ~high) << (1 << slot);
        }
        spare(0)[d] = row;
      }
      raise(block(b), spare(0));
    }
  }

  void swap_with_top(int slot) {
    const int top = width_ - 1;
    if (slot == top) return;
    if (top < kSlotsInWord) {
      const Word moving = on_source_side(slot, 0) & ~on_source_side(top, 0);
      const int distance = (1 << top) - (1 << slot);
      for (std::size_t d = 0; d < digits(); ++d) {
        const Lanes change = (block(0)[d] ^ block(0)[d] >> distance) & moving;
        block(0)[d] ^= change | change << distance;
      }
      return;
    }
    const std::size_t half = blocks() / 2;
    const bool in_word = slot < kSlotsInWord;
    const std::size_t stride = in_word ? 0 : std::size_t{1} << (slot - kSlotsInWord);
    const int distance = in_word ? 1 << slot : 0;
    for (std::size_t b = 0; b < half; ++b) {
      const Word moving = on_source_side(slot, b);
      Lanes *low = block(b), *high = block((b ^ stride) + half);
      for (std::size_t d = 0; d < digits(); ++d) {
        const Lanes change = (low[d] ^ high[d] << distance) & moving;
        low[d] ^= change;
        high[d] ^= change >> distance;
      }
    }
  }

  // In the chosen lanes, an arc lowers the shortfall of each cut that it crosses.
  void carry(int tail, int head, bool both_ways, Amount capacity, const Lanes& chosen) {
    for (std::size_t b = 0; b < blocks(); ++b) {
      const Word from = on_source_side(tail, b), to = on_source_side(head, b);
      const Lanes crossed = chosen & (both_ways ? from ^ to : from & ~to);
      lower(block(b), capacity, crossed);
    }
  }

  // If the waiting arcs can charge at most `toll` for moving a node from one side to the other, a
  // cut is as good as its twin plus the toll. Raising it to that erases what they cannot tell.
  void relax(int slot, bool source_side, Amount toll) {
    const bool in_word = slot < kSlotsInWord;
    const std::size_t stride = in_word ? 0 : std::size_t{1} << (slot - kSlotsInWord);
    const int up = in_word && source_side ? 1 << slot : 0;
    const int down = in_word && !source_side ? 1 << slot : 0;
    for (std::size_t b = 0; b < blocks(); ++b) {
      const Word raised = source_side ? on_source_side(slot, b) : ~on_source_side(slot, b);
      if (raised == 0) continue;
      const Lanes* twin = block(b ^ stride);
      for (std::size_t d = 0; d < digits(); ++d) spare(0)[d] = twin[d] << up >> down & raised;
      lower(spare(0), toll, ~Lanes{});
      raise(block(b), spare(0));
    }
  }

  // Raises the entries above `limit` to the whole demand.
  void saturate(Amount limit, Amount demand) {
    for (std::size_t b = 0; b < blocks(); ++b) {
      Lanes above;
      find_above(block(b), limit, above);
      for (std::size_t d = 0; d < digits(); ++d) block(b)[d] ^= (block(b)[d] ^ demand[d]) & above;
    }
  }

  // Marks the tables with an entry above that of `most`, a single table.
  void mark_above(const Word* most, Lanes& marks) {
    for (std::size_t b = 0; b < blocks(); ++b, most += digits()) {
      Lanes above;
      find_above(block(b), most, above);
      marks |= above;
    }
  }

  // Clears the entries that do not exceed those of `least`, a single table.
  void clear_up_to(const Word* least) {
    for (std::size_t b = 0; b < blocks(); ++b, least += digits()) {
      Lanes above;
      find_above(block(b), least, above);
      for (std::size_t d = 0; d < digits(); ++d) block(b)[d] &= above;
    }
  }

  // Raises all entries to the shortfall that is certain: the greatest excess over `most`.
  void raise_to_certain(const Word* most) {
    Lanes *certain = spare(0), *excess = spare(1);
    for (std::size_t d = 0; d < digits(); ++d) certain[d] = Lanes{};
    for (std::size_t b = 0; b < blocks(); ++b, most += digits()) {
      for (std::size_t d = 0; d < digits(); ++d) excess[d] = block(b)[d];
      lower(excess, most, ~Lanes{});
      raise(certain, excess);
    }
    Lanes leading = ~Lanes{};
    for (std::size_t d = digits(); d-- > 0;) {
      const Lanes ones = certain[d] & leading;
      const Lanes any = -any_bit(ones);
      leading = ones | (leading & ~any);
      certain[d] = any & entries_of(width_);
    }
    for (std::size_t b = 0; b < blocks(); ++b) raise(block(b), certain);
  }

 private:
  Lanes* spare(std::size_t index) { return &rows_[index * digits()]; }

  void find_above(const Lanes* entries, const Word* others, Lanes& above) const {
    above = Lanes{};
    for (std::size_t d = 0; d < digits(); ++d) {
      above = (entries[d] & ~others[d]) | (above & (entries[d] | ~others[d]));
    }
  }

  // Subtracts from the chosen entries, stopping at 0.
  void lower(Lanes* entries, const Word* amounts, const Lanes& chosen) const {
    Lanes borrow{};
    for (std::size_t d = 0; d < digits(); ++d) {
      const Lanes taken = chosen & amounts[d], entry = entries[d];
      entries[d] = entry ^ taken ^ borrow;
      borrow = (~entry & (taken | borrow)) | (taken & borrow);
    }
    for (std::size_t d = 0; d < digits(); ++d) entries[d] &= ~borrow;
  }

  void raise(Lanes* entries, const Lanes* others) const {
    Lanes below{};
    for (std::size_t d = 0; d < digits(); ++d) {
      below = (others[d] & ~entries[d]) | (below & (others[d] | ~entries[d]));
    }
    for (std::size_t d = 0; d < digits(); ++d) entries[d] ^= (entries[d] ^ others[d]) & below;
  }

  std::size_t digits_;
  int width_ = 0;
  Buffer<Lanes> rows_;
};

}  // namespace polystate::flow
