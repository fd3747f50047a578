// Distinct rows of small numbers, numbered in order of arrival.
#pragma once

#include <cstring>
#include <utility>

#include "network.hpp"

namespace polystate::delivery {

class RowSet {
 public:
  using Entry = std::uint16_t;

  explicit RowSet(const Budget& budget)
      : entries_(budget), starts_(1, 0, budget), slots_(16, Slot{}, budget) {}

  // The row's number, and whether it is new. is_same(begin, end) compares it with a known row.
  template <class IsSame>
  std::pair<std::uint32_t, bool> insert(const Entry* row, std::size_t length, std::uint32_t hash,
                                        IsSame&& is_same) {
    if (2 * size() >= slots_.size()) grow();
    for (std::size_t at = hash;; ++at) {
      Slot& slot = slots_[at & (slots_.size() - 1)];
      if (slot.number == 0) {
        entries_.insert(entries_.end(), row, row + length);
        starts_.push_back(entries_.size());
        slot = {hash, static_cast<std::uint32_t>(size())};
        return {slot.number - 1, true};
      }
      const std::uint32_t known = slot.number - 1;
      if (slot.hash == hash && is_same(begin(known), end(known))) return {known, false};
    }
  }

  std::pair<std::uint32_t, bool> insert(const std::vector<Entry>& row) {
    std::uint64_t hash = 0;
    std::size_t i = 0;
    for (std::uint64_t word; i + 4 <= row.size(); i += 4) {
      std::memcpy(&word, &row[i], sizeof word);
      hash = mix(hash, word);
    }
    for (; i < row.size(); ++i) hash = mix(hash, row[i]);
    return insert(row.data(), row.size(), mix(hash, 0) >> 32, [&](auto first, auto last) {
      return std::equal(first, last, row.begin(), row.end());
    });
  }

  void prefetch(std::uint32_t hash) const {
    polystate::prefetch(&slots_[hash & (slots_.size() - 1)]);
  }

  std::size_t size() const { return starts_.size() - 1; }
  const Entry* begin(std::size_t number) const { return entries_.data() + starts_[number]; }
  const Entry* end(std::size_t number) const { return begin(number + 1); }
  std::size_t bytes() const { return entries_.size() * sizeof(Entry) + size() * 5 * sizeof(Slot); }
  // All rows end to end.
  Buffer<Entry> entries() && { return std::move(entries_); }

 private:
  struct Slot {
    std::uint32_t hash = 0;
    std::uint32_t number = 0;  // from 1
  };

  void grow() {
    if (size() >> 30) throw LimitReached("the limit of a billion vectors or nodes was reached");
    Buffer<Slot> larger(2 * slots_.size(), Slot{}, slots_.get_allocator());
    for (const Slot& slot : slots_) {
      if (slot.number == 0) continue;
      std::size_t at = slot.hash;
      while (larger[at & (larger.size() - 1)].number != 0) ++at;
      larger[at & (larger.size() - 1)] = slot;
    }
    slots_ = std::move(larger);
  }

  Buffer<Entry> entries_;
  Buffer<std::size_t> starts_;
  Buffer<Slot> slots_;
};

}  // namespace polystate::delivery
