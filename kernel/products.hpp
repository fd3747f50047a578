// Products of multi-valued literals, and the sum of disjoint products.
//
// A product is a row of words, lowest first. Each variable has a field in it, with a bit for each
// state that the product excludes, and above that a spare bit that stays 0. So OR-ing two rows
// gives the AND of the products.
#pragma once

#include <cstdint>
#include <vector>

#include "budget.hpp"

namespace polystate::products {

using Word = std::uint64_t;

inline bool has_bit(const Word* row, std::size_t bit) { return row[bit / 64] >> bit % 64 & 1; }
inline void set_bit(Word* row, std::size_t bit) { row[bit / 64] |= Word{1} << bit % 64; }

class Fields {
 public:
  explicit Fields(const std::vector<std::size_t>& arities);

  std::size_t words() const { return words_; }
  std::size_t bits() const { return starts_.size(); }
  // The first bit of the field that holds a bit, and its spare bit.
  std::size_t start(std::size_t bit) const { return starts_[bit]; }
  std::size_t end(std::size_t bit) const { return ends_[bit]; }
  // The bits of all states.
  const Word* states() const { return states_.data(); }

  // Adding 1 to a field carries into its spare bit only if it excludes every state.
  bool overlap(const Word* a, const Word* b) const {
    Word carry = 0;
    for (std::size_t i = 0; i < words_; ++i) {
      if (add(a[i] | b[i], lowest_[i], carry) & ~states_[i]) return false;
    }
    return true;
  }

  // Adding a full field carries if it excludes any state.
  std::uint32_t literals(const Word* row) const;

 private:
  static Word add(Word a, Word b, Word& carry) {
    const Word partial = a + b, sum = partial + carry;
    carry = (partial < a) | (sum < partial);
    return sum;
  }

  std::size_t words_;
  std::vector<std::size_t> starts_, ends_;
  std::vector<Word> lowest_, states_;
};

struct Rows {
  const Word* data;
  std::size_t count, words;
  const Word* operator[](std::size_t row) const { return data + row * words; }
};

// Rows grouped by their bits from `low` up to `high`.
struct Groups {
  Buffer<std::uint32_t> of_row, first_rows;
};
Groups group_rows(Rows rows, std::size_t low, std::size_t high, Budget& budget);

struct DisjointSum {
  Buffer<Word> terms;
  // How many of the terms come from each starting term.
  Buffer<std::uint32_t> counts;
  // On request, every product on the way, before its parts. Three numbers go with each: its
  // starting term, the step that made it, and the step that replaced it (0 for none), all from 1.
  Buffer<Word> pieces;
  Buffer<std::uint32_t> histories;
};

// Step i replaces each later term by its parts that are disjoint from term i. It stops short as
// soon as the terms pass `most_terms`, or the terms and the pieces together pass `most_held`.
DisjointSum disjoint_sum(const Fields& fields, Rows start, bool with_pieces, std::size_t most_terms,
                         std::size_t most_held, Budget& budget);

}  // namespace polystate::products
