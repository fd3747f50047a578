#include "../products.hpp"

#include "bindings.hpp"

namespace polystate::products {
namespace {

Rows rows_of(const Input<Word, 2>& words) {
  require(words.shape(0) >> 31 == 0, "too many products");
  return {words.data(), words.shape(0), words.shape(1)};
}

Rows checked_rows(const Input<Word, 2>& words, const Fields& fields) {
  const Rows rows = rows_of(words);
  require(rows.words == fields.words(), "the products do not fit the variables");
  for (std::size_t row = 0; row < rows.count; ++row) {
    for (std::size_t i = 0; i < rows.words; ++i) {
      require(!(rows[row][i] & ~fields.states()[i]), "a bit stands for no state");
    }
    require(fields.overlap(rows[row], rows[row]), "a product is empty");
  }
  return rows;
}

template <class T>
Output<T> matrix(Buffer<T> buffer, std::size_t columns) {
  const std::size_t rows = buffer.size() / columns;
  return to_numpy(std::move(buffer), {rows, columns});
}

template <class T>
Output<T> column(Buffer<T> buffer) {
  const std::size_t rows = buffer.size();
  return to_numpy(std::move(buffer), {rows});
}

}  // namespace

void bind(nb::module_& module) {
  using Arities = std::vector<std::size_t>;
  module.def("disjoint_sum", [](Input<Word, 2> start, const Arities& arities, bool with_pieces,
                                std::size_t most_terms, std::size_t most_held, Budget& budget) {
    const Fields fields(arities);
    DisjointSum sum = without_gil([&] {
      return disjoint_sum(fields, checked_rows(start, fields), with_pieces, most_terms, most_held,
                          budget);
    });
    return std::tuple(matrix(std::move(sum.terms), fields.words()), column(std::move(sum.counts)),
                      matrix(std::move(sum.pieces), fields.words()),
                      matrix(std::move(sum.histories), 3));
  });
  module.def("group_products", [](Input<Word, 2> words, std::size_t low, std::size_t high,
                                  Budget& budget) {
    require(low <= high && high / 64 < words.shape(1), "no such bits");
    Groups groups = without_gil([&] { return group_rows(rows_of(words), low, high, budget); });
    return std::pair(column(std::move(groups.of_row)), column(std::move(groups.first_rows)));
  });
  module.def("product_sizes", [](Input<Word, 2> words, const Arities& arities) {
    nb::gil_scoped_release release;
    const Fields fields(arities);
    const Rows rows = checked_rows(words, fields);
    std::size_t total = 0;
    for (std::size_t row = 0; row < rows.count; ++row)
      total += std::max(fields.literals(rows[row]), 1u);
    return total;
  });
}

}  // namespace polystate::products
