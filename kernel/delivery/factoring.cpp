#include "factoring.hpp"

#include <atomic>
#include <utility>

#include "terms.hpp"

namespace polystate::delivery {
namespace {

// Sets of terms this much smaller than the first are parts, which threads factor apart.
constexpr std::size_t kPartsShare = 8, kSmallestPart = 256;
// One part in so many is factored first, to tell how long all will take.
constexpr std::size_t kSampled = 16;

// What some small sets of terms were factored into. Larger ones seldom come up twice.
template <class Term>
class Memo {
 public:
  explicit Memo(const Budget& budget) : slots_(kSlots, Slot{}, budget), terms_(budget) {}

  // The node of these terms, from make() if they are not known.
  template <class Make>
  Node node(const Term* terms, std::size_t count, Make&& make) {
    if (count > kLargest) return make();
    std::uint64_t sum = 0;
    for (std::size_t i = 0; i < count; ++i) {
      std::uint64_t hash = 0;
      for (Word word : terms[i].words) hash = mix(hash, word);
      sum += hash;
    }
    sum = mix(sum, 0);
    const std::uint32_t check = (sum >> 32 & ~0xFFu) | count;
    Slot& slot = slots_[sum % kSlots];
    if (slot.check == check && std::equal(terms, terms + count, &terms_[slot.start])) {
      return slot.node;
    }
    const Node made = make();
    if (terms_.size() > kMostTerms) {
      std::fill(slots_.begin(), slots_.end(), Slot{});
      terms_.clear();
    }
    slot = {check, static_cast<std::uint32_t>(terms_.size()), made};
    terms_.insert(terms_.end(), terms, terms + count);
    return made;
  }

 private:
  static constexpr std::size_t kLargest = 31, kSlots = 1 << 15, kMostTerms = 4 * kSlots;
  struct Slot {
    std::uint32_t check = 0;  // some bits of the hash, and the number of terms
    std::uint32_t start = 0;
    Node node = 0;
  };
  Buffer<Slot> slots_;
  Buffer<Term> terms_;
};

// The literal that most terms hold, a term counting twice as much as one that is a literal longer.
// The scores are binary numbers side by side: digits[i] holds the literals whose digit i is 1.
template <class Term>
Term most_needed(const Term* terms, std::size_t count, Term candidates) {
  constexpr unsigned kRange = 12;
  unsigned shortest = Term::kMost;
  for (std::size_t i = 0; i < count; ++i) shortest = std::min(shortest, terms[i].count());
  unsigned length = kRange + 1;
  for (std::size_t rest = count; rest > 1; rest /= 2) ++length;
  std::array<Term, kRange + 33> digits;
  for (std::size_t i = 0; i < count; ++i) {
    Term carry = terms[i];
    for (unsigned at = kRange - std::min(kRange, carry.count() - shortest); carry.any(); ++at) {
      digits[at] = digits[at] ^ carry;
      carry = carry - digits[at];
    }
  }
  while (length-- > 0) {
    candidates =
        candidates - (candidates - digits[length]).only_if((candidates & digits[length]).any());
  }
  return Term::only(candidates.first());
}

// Every set of terms here is sorted, so that equal sets look alike. Each call leaves fewer
// literals, so their number bounds the depth.
template <class Term>
class Factoring {
 public:
  Factoring(std::size_t literals, Budget& budget)
      : first_choice_(Formula::kFirstLiteral + static_cast<Node>(literals)),
        choices_(budget),
        memo_(budget),
        rooms_(Term::kMost + 1, Buffer<Term>(budget)),
        pacer_(budget) {}

  // Sets of at most `size` terms are to be put off.
  void put_off(std::size_t size, std::vector<Buffer<Term>>& parts) {
    part_size_ = size;
    parts_ = &parts;
  }

  Formula formula(Buffer<Term> terms) {
    const Node root = any_of(terms.data(), terms.size(), 0);
    choices_.shrink_to_fit();
    return {std::move(choices_), root};
  }

  std::size_t handled() const { return handled_; }

 private:
  Node choose(Node condition, Node high, Node low) {
    if (choices_.size() >> 31) throw LimitReached("the limit of two billion nodes was reached");
    choices_.push_back({condition, high, low});
    return first_choice_ + static_cast<Node>(choices_.size() - 1);
  }

  Node all_of(const Term& term) {
    if (!term.any()) return Formula::kSuccess;
    const Node first = Formula::kFirstLiteral + static_cast<Node>(term.first());
    const Term rest = term - Term::only(term.first());
    if (!rest.any()) return first;
    return memo_.node(&term, 1, [&] { return choose(first, all_of(rest), Formula::kFailure); });
  }

  // It may change the terms.
  Node any_of(Term* terms, std::size_t count, std::size_t depth) {
    if (count < 2) return count == 0 ? Formula::kFailure : all_of(*terms);
    if (count <= part_size_) {
      parts_->emplace_back(terms, terms + count, choices_.get_allocator());
      return choose(Formula::kPart, static_cast<Node>(parts_->size() - 1), 0);
    }
    Term common = terms[0], used;
    for (std::size_t i = 0; i < count; ++i) common = common & terms[i];
    for (std::size_t i = 0; i < count; ++i) used = used | (terms[i] = terms[i] - common);
    const Node rest = memo_.node(terms, count, [&] { return split(terms, count, used, depth); });
    return common.any() ? choose(all_of(common), rest, Formula::kFailure) : rest;
  }

  Node split(const Term* terms, std::size_t count, const Term& used, std::size_t depth) {
    if (!terms[0].any()) return Formula::kSuccess;
    handled_ += count;
    pacer_.tick(count);
    if (rooms_[depth].size() < 3 * count) rooms_[depth].resize(3 * count);
    Term *const with = rooms_[depth].data(), *const without = with + count;

    const Term linked = linked_to_first(terms, count, used);
    const bool is_whole = linked == used;
    const Term pivot = is_whole ? most_needed(terms, count, used) : linked;
    std::size_t inside = 0, outside = 0;
    Term together = used, elsewhere;
    for (std::size_t i = 0; i < count; ++i) {
      const bool holds = (terms[i] & pivot).any();
      with[inside] = without[outside] = terms[i];
      inside += holds;
      outside += !holds;
      together = together - (used - terms[i]).only_if(holds);
      elsewhere = elsewhere | terms[i].only_if(!holds);
    }
    if (!is_whole) {
      const Node first = any_of(with, inside, depth + 1);
      return choose(first, Formula::kSuccess, any_of(without, outside, depth + 1));
    }

    // Literals that are in just the same terms as the pivot are decided with it.
    const Term decided = together - elsewhere;
    for (std::size_t i = 0; i < inside; ++i) with[i] = with[i] - decided;
    Term* const kept = with + inside;
    Term* const end = copy_unabsorbed(without, outside, with, inside, kept, pacer_);
    Term* const merged = without + count;
    std::merge(with, kept, kept, end, merged);
    const Node high = any_of(merged, end - with, depth + 1);
    const Node low = any_of(without, outside, depth + 1);
    return choose(all_of(decided), high, low);
  }

  // The literals of the terms that a chain of shared literals joins to the first.
  static Term linked_to_first(const Term* terms, std::size_t count, const Term& used) {
    Term linked = terms[0];
    for (Term before; !(linked == before || linked == used);) {
      before = linked;
      for (std::size_t i = 0; i < count; ++i) {
        linked = linked | terms[i].only_if((terms[i] & linked).any());
      }
    }
    return linked;
  }

  Node first_choice_;
  Buffer<Choice> choices_;
  Memo<Term> memo_;
  std::vector<Buffer<Term>> rooms_;
  std::size_t part_size_ = 0;
  std::vector<Buffer<Term>>* parts_ = nullptr;
  std::size_t handled_ = 0;
  Pacer pacer_;
};

template <class Term>
std::optional<Factored> factored(const Rows& rows, const std::vector<Literal>& literals,
                                 Buffer<Term> terms, const GivesUp& gives_up, Budget& budget) {
  std::sort(terms.begin(), terms.end());
  std::vector<Buffer<Term>> put_off;
  Factoring<Term> first(literals.size(), budget);
  first.put_off(std::max(terms.size() / kPartsShare, kSmallestPart), put_off);
  Formula top = first.formula(std::move(terms));

  std::vector<Formula> parts(put_off.size(), Formula{Buffer<Choice>(budget), Formula::kFailure});
  std::vector<std::size_t> sample, others;
  for (std::size_t i = 0; i < parts.size(); ++i) (i % kSampled ? others : sample).push_back(i);
  std::atomic<std::size_t> handled{0};
  auto factor = [&](const std::vector<std::size_t>& some) {
    budget.for_each_task(some.size(), [&](std::size_t task, unsigned) {
      Factoring<Term> factoring(literals.size(), budget);
      parts[some[task]] = factoring.formula(std::move(put_off[some[task]]));
      handled += factoring.handled();
    });
  };
  factor(sample);
  if (!others.empty() && gives_up(1.0 * handled * others.size() / sample.size())) return {};
  factor(others);
  return Factored{rows.arities, literals, std::move(parts), std::move(top)};
}

}  // namespace

std::optional<Factored> factor_vectors(const Rows& rows, const GivesUp& gives_up, Budget& budget) {
  std::optional<Factored> result;
  with_terms(rows, budget, [&](const std::vector<Literal>& literals, auto terms) {
    result = factored(rows, literals, std::move(terms), gives_up, budget);
  });
  return result;
}

}  // namespace polystate::delivery
