#include "terms.hpp"

#include <numeric>
#include <utility>

namespace polystate::delivery {
namespace {

// Only a shorter term can absorb another, so they are taken by length.
template <class Term>
Buffer<std::uint32_t> minimal_among(const Buffer<Term>& terms, Budget& budget) {
  using Numbered = std::pair<Term, std::uint32_t>;
  std::vector<Buffer<Numbered>> by_length(Term::kMost + 1, Buffer<Numbered>(budget));
  for (std::uint32_t i = 0; i < terms.size(); ++i)
    by_length[terms[i].count()].push_back({terms[i], i});
  Pacer pacer(budget);
  Buffer<Term> minimal(budget), kept(budget);
  Buffer<std::uint32_t> indices(budget);
  for (Buffer<Numbered>& alike : by_length) {
    std::sort(alike.begin(), alike.end(), [](auto& a, auto& b) { return a.first < b.first; });
    pacer.tick(alike.size());
    kept.clear();
    for (const Numbered& numbered : alike) kept.push_back(numbered.first);
    Term* next = kept.data();
    const std::size_t count = std::unique(next, next + kept.size()) - next;
    const Term* end = copy_unabsorbed(next, count, minimal.data(), minimal.size(), next, pacer);
    for (const auto& [term, index] : alike) {
      if (next == end || !(term == *next)) continue;
      minimal.push_back(*next++);
      indices.push_back(index);
    }
  }
  return indices;
}

}  // namespace

std::vector<Literal> literals_of(const Rows& rows) {
  std::vector<std::vector<std::uint32_t>> asked;
  for (std::uint32_t arity : rows.arities) asked.emplace_back(arity);
  for (std::size_t row = 0; row < rows.count; ++row) {
    for (std::size_t i = 0; i < rows.columns(); ++i) asked[i][rows.at(row, i)] = 1;
  }
  std::vector<Literal> literals;
  for (std::uint32_t column = 0; column < rows.columns(); ++column) {
    for (std::uint32_t known = 0, state = 1; state < rows.arities[column]; ++state) {
      if (asked[column][state]) literals.push_back({column, std::exchange(known, state), state});
    }
  }
  return literals;
}

Buffer<std::uint32_t> minimal_rows(const Rows& rows, Budget& budget) {
  Buffer<std::uint32_t> indices(rows.count, 0, budget);
  std::iota(indices.begin(), indices.end(), 0);
  with_terms(rows, budget,
             [&](const auto&, auto terms) { indices = minimal_among(terms, budget); });
  return indices;
}

}  // namespace polystate::delivery
