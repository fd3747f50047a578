// The sum of disjoint products, by equation (12) of Rushdi and Amashah (2021),
// doi:10.9734/JAMCS/2021/v36i230337.
//
// Rather than go step by step, this follows each starting term through all the steps that touch
// it, depth first, which gives the same terms in the same order. The final terms of a starting term
// cover just what is new in it. So the next pivot of a piece is a final term of the first starting
// term that it overlaps, and the tree of that term's splits leads to it.
#include <algorithm>
#include <bitset>
#include <optional>

#include "platform.hpp"
#include "products.hpp"

namespace polystate::products {
namespace {

// A final term's place, or `split` plus the place of a piece that has several surviving parts.
using Node = std::uint32_t;
constexpr Node split = Node{1} << 31, none = ~Node{0};

// Some of 64 neighbouring starting terms.
struct Block {
  std::size_t place;
  Word members;
};

std::size_t first_member(Block block) { return 64 * block.place + lowest_bit(block.members); }

bool is_many(Word members) {
  return members & (members - 1) && std::bitset<64>(members).count() > 16;
}

class Disjointing {
 public:
  Disjointing(const Fields& fields, Rows start, bool with_pieces, Budget& budget)
      : fields_(fields),
        start_(start),
        words_(fields.words()),
        with_pieces_(with_pieces),
        budget_(budget),
        pacer_(budget) {
    for (std::size_t term = 0; term < start.count; ++term) {
      pacer_.tick(fields.bits());
      for (std::size_t bit = 0; bit < fields.bits(); ++bit) {
        if (has_bit(start[term], bit)) continue;
        allowing_[term / 64 * fields.bits() + bit] |= Word{1} << term % 64;
      }
      for (std::size_t i = 0; i < words_; ++i) ever_excluded_[i] |= start[term][i];
    }
  }

  DisjointSum run(std::size_t most_terms, std::size_t most_held) {
    const auto within_limits = [&] {
      return term_count() <= most_terms && term_count() + sum_.histories.size() / 3 <= most_held;
    };
    for (std::size_t origin = 0; origin < start_.count && within_limits(); ++origin) {
      budget_.set_progress(static_cast<double>(origin) / start_.count);
      sum_.counts.push_back(0);
      begin(origin);
      while (!open_.empty() && within_limits()) {
        if (!make_part()) close();
      }
    }
    return std::move(sum_);
  }

 private:
  // A piece that is being replaced by its parts.
  struct Open {
    Node pivot;
    // Its earlier starting terms that it still overlaps are `earlier_` from here on.
    std::size_t earlier;
    // In the field of the literal that the rest gained last. `earlier_` does not reflect it yet.
    std::optional<std::size_t> last_bit = {};
    Node first_part = none, last_part = none;
  };

  std::size_t term_count() const { return next_of_term_.size(); }
  const Word* row(Node node) const {
    return node < split ? &sum_.terms[node * words_] : &splits_[(node - split) * words_];
  }
  Node& next(Node node) {
    return node < split ? next_of_term_[node] : next_of_split_[node - split];
  }
  // Each open piece has two rows: itself, and what is left once its parts so far are taken away.
  Word* open_row(std::size_t depth) { return &open_rows_[2 * depth * words_]; }

  // Brings the blocks from `from` on up to date with a product's new literal, on the variable of
  // one bit, and keeps those that still overlap it. False if the product now lies within one of
  // their terms: it will vanish, however it is split first, and only the history needs to see how.
  bool narrow(std::size_t from, const Word* product, std::size_t bit) {
    const std::size_t start = fields_.start(bit), end = fields_.end(bit);
    pacer_.tick(words_ + earlier_.size() - from);
    std::size_t kept = from;
    for (std::size_t place = from; place < earlier_.size(); ++place) {
      Block block = earlier_[place];
      const Word* allowing = allowing_.data() + block.place * fields_.bits();
      Word meeting = 0, implied = ~Word{0}, indifferent = ~Word{0};
      for (std::size_t state = start; state < end; ++state) {
        const Word excluded = Word{0} - has_bit(product, state);
        meeting |= allowing[state] & ~excluded;
        implied &= allowing[state] | excluded;
        indifferent &= allowing[state];
      }
      block.members &= meeting;
      // It lay within no term before, so only one with a literal on this variable can hold it now.
      const Word holders = block.members & implied & ~indifferent;
      if (!with_pieces_ && lies_within(product, {block.place, holders})) return false;
      earlier_[kept] = block;
      kept += block.members != 0;
    }
    earlier_.resize(kept);
    return true;
  }

  bool lies_within(const Word* product, Block block) const {
    // Many terms are ruled out faster together, a state at a time.
    const Word* allowing = allowing_.data() + block.place * fields_.bits();
    for (std::size_t i = 0; i < words_ && is_many(block.members); ++i) {
      for (Word states = ever_excluded_[i] & ~product[i]; states && block.members;
           states &= states - 1) {
        block.members &= allowing[64 * i + lowest_bit(states)];
      }
    }
    for (; block.members; block.members &= block.members - 1) {
      const Word* term = start_[first_member(block)];
      Word lacking = 0;
      for (std::size_t i = 0; i < words_; ++i) lacking |= term[i] & ~product[i];
      if (!lacking) return true;
    }
    return false;
  }

  void begin(std::size_t origin) {
    const Word* term = start_[origin];
    std::copy_n(term, words_, open_row(0));
    earlier_.assign(origin / 64, {0, ~Word{0}});
    if (origin % 64) earlier_.push_back({0, (Word{1} << origin % 64) - 1});
    for (std::size_t place = 0; place < earlier_.size(); ++place) earlier_[place].place = place;
    for (std::size_t bit = 0; bit < fields_.bits(); ++bit) {
      if (!has_bit(term, bit)) continue;
      if (!narrow(0, term, bit)) return attach(none);
      bit = fields_.end(bit);
    }
    examine(0);
  }

  // The newest piece is final, or else it is opened. Its overlaps are `earlier_` from `from` on.
  void examine(std::size_t from) {
    const Word* piece = open_row(open_.size());
    const bool is_final = from == earlier_.size();
    const Node pivot = is_final ? none : next_pivot(piece, earlier_[from]);
    if (with_pieces_) {
      const auto origin = static_cast<std::uint32_t>(sum_.counts.size());
      const Node made = open_.empty() ? 0 : open_.back().pivot + 1;
      sum_.pieces.insert(sum_.pieces.end(), piece, piece + words_);
      sum_.histories.insert(sum_.histories.end(), {origin, made, is_final ? 0 : pivot + 1});
    }
    if (is_final) {
      sum_.terms.insert(sum_.terms.end(), piece, piece + words_);
      next_of_term_.push_back(none);
      ++sum_.counts.back();
      return attach(static_cast<Node>(term_count() - 1));
    }
    std::copy_n(piece, words_, open_row(open_.size()) + words_);
    open_.push_back({pivot, from});
    open_rows_.resize(std::max(open_rows_.size(), 2 * (open_.size() + 1) * words_));
  }

  // A split takes away only what lies in still earlier terms, which the piece does not overlap. So
  // wherever it overlaps a node, it overlaps one of its parts, and the search never turns back.
  Node next_pivot(const Word* piece, Block first) {
    Node node = trees_[first_member(first)];
    while (node >= split) {
      node = first_parts_[node - split];
      while (!fields_.overlap(piece, row(node))) node = next(node);
    }
    return node;
  }

  // With Y the first literal of the pivot that the rest of the piece does not imply, the next part
  // is that rest times ~Y, and leaves the rest times Y. False if no part is left.
  bool make_part() {
    Open& open = open_.back();
    Word *rest = open_row(open_.size() - 1) + words_, *part = open_row(open_.size());
    const Word* pivot = row(open.pivot);
    std::size_t word = 0;
    while (word < words_ && !(pivot[word] & ~rest[word])) ++word;
    if (word == words_) return false;
    if (open.last_bit && !narrow(open.earlier, rest, *open.last_bit)) return false;
    const std::size_t bit = 64 * word + lowest_bit(pivot[word] & ~rest[word]);
    open.last_bit = bit;
    std::copy_n(rest, words_, part);
    for (std::size_t state = fields_.start(bit); state < fields_.end(bit); ++state) {
      set_bit(has_bit(pivot, state) ? rest : part, state);
    }
    const std::size_t from = earlier_.size();
    for (std::size_t place = open.earlier; place < from; ++place)
      earlier_.push_back(earlier_[place]);
    if (narrow(from, part, bit)) {
      examine(from);
    } else {
      earlier_.resize(from);
    }
    return true;
  }

  void close() {
    const Open open = open_.back();
    open_.pop_back();
    earlier_.resize(open.earlier);
    if (open.first_part == open.last_part) return attach(open.first_part);
    const Word* piece = open_row(open_.size());
    splits_.insert(splits_.end(), piece, piece + words_);
    first_parts_.push_back(open.first_part);
    next_of_split_.push_back(none);
    attach(split + static_cast<Node>(first_parts_.size() - 1));
  }

  // Hands what became of a piece to the piece that it is a part of.
  void attach(Node node) {
    if (open_.empty()) return trees_.push_back(node);
    if (node == none) return;
    Open& open = open_.back();
    (open.last_part == none ? open.first_part : next(open.last_part)) = node;
    open.last_part = node;
  }

  const Fields& fields_;
  const Rows start_;
  const std::size_t words_;
  const bool with_pieces_;
  Budget& budget_;
  Pacer pacer_;
  DisjointSum sum_{Buffer<Word>(budget_), Buffer<std::uint32_t>(budget_), Buffer<Word>(budget_),
                   Buffer<std::uint32_t>(budget_)};

  // For each block and each state's bit, the starting terms that allow that state.
  Buffer<Word> allowing_ = Buffer<Word>((start_.count / 64 + 1) * fields_.bits(), 0, budget_);
  std::vector<Word> ever_excluded_ = std::vector<Word>(words_);

  // The tree of each finished starting term. The parts of a split are linked by `next`.
  Buffer<Node> trees_{budget_}, first_parts_{budget_}, next_of_split_{budget_},
      next_of_term_{budget_};
  Buffer<Word> splits_{budget_};

  Buffer<Open> open_{budget_};
  Buffer<Word> open_rows_ = Buffer<Word>(2 * words_, 0, budget_);
  Buffer<Block> earlier_{budget_};
};

}  // namespace

DisjointSum disjoint_sum(const Fields& fields, Rows start, bool with_pieces, std::size_t most_terms,
                         std::size_t most_held, Budget& budget) {
  DisjointSum sum = Disjointing(fields, start, with_pieces, budget)
                        .run(std::min<std::size_t>(most_terms, split - 2), most_held);
  if (sum.terms.size() / fields.words() > split - 2) throw LimitReached("there are too many terms");
  return sum;
}

}  // namespace polystate::products
