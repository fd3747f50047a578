#include "products.hpp"

#include <bitset>

namespace polystate::products {

Fields::Fields(const std::vector<std::size_t>& arities) {
  for (std::size_t arity : arities) {
    const std::size_t start = starts_.size();
    starts_.resize(start + arity + 1, start);
    ends_.resize(start + arity + 1, start + arity);
  }
  words_ = bits() / 64 + 1;
  lowest_.resize(words_);
  states_.resize(words_);
  for (std::size_t bit = 0; bit < bits(); ++bit) {
    if (bit == start(bit)) set_bit(lowest_.data(), bit);
    if (bit != end(bit)) set_bit(states_.data(), bit);
  }
}

std::uint32_t Fields::literals(const Word* row) const {
  std::size_t count = 0;
  Word carry = 0;
  for (std::size_t i = 0; i < words_; ++i) {
    count += std::bitset<64>(add(row[i], states_[i], carry) & ~states_[i]).count();
  }
  return static_cast<std::uint32_t>(count);
}

Groups group_rows(Rows rows, std::size_t low, std::size_t high, Budget& budget) {
  const std::size_t first = low / 64, last = high / 64;
  std::vector<Word> mask(last + 1, ~Word{0});
  mask[first] <<= low % 64;
  mask[last] &= (Word{1} << high % 64) - 1;
  const auto same = [&](const Word* a, const Word* b) {
    for (std::size_t i = first; i <= last; ++i) {
      if ((a[i] ^ b[i]) & mask[i]) return false;
    }
    return true;
  };

  Groups groups{Buffer<std::uint32_t>(rows.count, 0, budget), Buffer<std::uint32_t>(budget)};
  // Open addressing, at most half full. A slot holds 1 + a group, or 0.
  int shift = 64 - 4;
  Buffer<std::uint32_t> slots(16, 0, budget);
  const auto slot_of = [&](const Word* row) -> std::uint32_t& {
    Word hash = 0;
    for (std::size_t i = first; i <= last; ++i) {
      hash = (hash ^ hash >> 32 ^ (row[i] & mask[i])) * 0x9e3779b97f4a7c15;
    }
    std::size_t place = (hash ^ hash >> 32) * 0x9e3779b97f4a7c15 >> shift;
    while (slots[place] && !same(rows[groups.first_rows[slots[place] - 1]], row)) {
      place = (place + 1) & (slots.size() - 1);
    }
    return slots[place];
  };

  Pacer pacer(budget);
  for (std::uint32_t row = 0; row < rows.count; ++row) {
    pacer.tick(last + 1 - first);
    // Neighbours in a derived sum mostly have the same literals.
    if (row && same(rows[row], rows[row - 1])) {
      groups.of_row[row] = groups.of_row[row - 1];
      continue;
    }
    std::uint32_t& slot = slot_of(rows[row]);
    if (!slot) {
      groups.first_rows.push_back(row);
      slot = static_cast<std::uint32_t>(groups.first_rows.size());
    }
    groups.of_row[row] = slot - 1;
    if (2 * groups.first_rows.size() > slots.size()) {
      slots.assign(2 * slots.size(), 0);
      --shift;
      std::uint32_t number = 0;
      for (std::uint32_t member : groups.first_rows) slot_of(rows[member]) = ++number;
    }
  }
  return groups;
}

}  // namespace polystate::products
