// Path vectors as terms: the sets of the literals that they ask for.
#pragma once

#include <algorithm>

#include "factored.hpp"
#include "literals.hpp"
#include "vectors.hpp"

namespace polystate::delivery {

// A literal for each state above 0 that some row asks for, column by column.
std::vector<Literal> literals_of(const Rows& rows);

// The indices of the minimal rows, without repeats; or of all, if they have over 256 literals.
Buffer<std::uint32_t> minimal_rows(const Rows& rows, Budget& budget);

template <class Term>
Buffer<Term> terms_of(const Rows& rows, const std::vector<Literal>& literals, Budget& budget) {
  std::vector<std::vector<Term>> asked;
  for (std::uint32_t arity : rows.arities) asked.emplace_back(arity);
  for (std::size_t i = 0; i < literals.size(); ++i) {
    std::vector<Term>& own = asked[literals[i].column];
    own[literals[i].state] = own[literals[i].known] | Term::only(i);
  }
  Pacer pacer(budget);
  Buffer<Term> terms(rows.count, Term{}, budget);
  for (std::size_t row = 0; row < rows.count; ++row, pacer.tick(rows.columns())) {
    for (std::size_t i = 0; i < rows.columns(); ++i)
      terms[row] = terms[row] | asked[i][rows.at(row, i)];
  }
  return terms;
}

// Calls work(literals, terms), with terms of as few words as hold them; unless four are too few.
template <class Work>
void with_terms(const Rows& rows, Budget& budget, Work&& work) {
  const std::vector<Literal> literals = literals_of(rows);
  if (literals.size() <= 64) return work(literals, terms_of<Literals<1>>(rows, literals, budget));
  if (literals.size() <= 128) return work(literals, terms_of<Literals<2>>(rows, literals, budget));
  if (literals.size() <= 256) return work(literals, terms_of<Literals<4>>(rows, literals, budget));
}

// Copies to `kept` the terms that contain none of `smaller`, and returns the end of the copy.
// `kept` may be `terms`, or start before it.
template <class Term>
Term* copy_unabsorbed(const Term* terms, std::size_t count, const Term* smaller, std::size_t others,
                      Term* kept, Pacer& pacer) {
  constexpr std::size_t kFew = 32, kBlockWords = 8;
  if (count < kFew || others < kFew) {
    for (const Term* term = terms; term != terms + count; ++term) {
      bool stays = true;
      for (std::size_t i = 0; i < others; ++i) stays &= (smaller[i] - *term).any();
      *kept = *term;
      kept += stays;
    }
    return kept;
  }
  // For a block of terms at a time: those that hold each literal.
  using Block = Literals<kBlockWords>;
  std::array<Block, Term::kMost> holders;
  for (std::size_t start = 0; start < count; start += Block::kMost, pacer.tick(others)) {
    const std::size_t size = std::min(Block::kMost, count - start);
    Term held;
    for (std::size_t i = 0; i < size; ++i) {
      held = held | terms[start + i];
      terms[start + i].for_each([&](std::size_t at) { flip_bit(holders[at].words.data(), i); });
    }
    Block absorbed;
    for (const Term* other = smaller; other != smaller + others; ++other) {
      if ((*other - held).any()) continue;
      Block holding_all;
      holding_all.words.fill(~Word{0});
      other->for_each([&](std::size_t literal) { holding_all = holding_all & holders[literal]; });
      absorbed = absorbed | holding_all;
    }
    for (std::size_t i = 0; i < size; ++i) {
      *kept = terms[start + i];
      kept += !has_bit(absorbed.words.data(), i);
    }
    held.for_each([&](std::size_t literal) { holders[literal] = {}; });
  }
  return kept;
}

}  // namespace polystate::delivery
