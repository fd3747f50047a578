// Equal successors are found without a shared hash table. Chunks of the old layer sort theirs into
// buckets by hash, and each bucket, which fits in a core's cache, numbers its own distinct keys.
#include "layer.hpp"

#include <numeric>

#include "platform.hpp"

namespace polystate::frontier {
namespace {

constexpr std::size_t kPieceBytes = 256 << 10;
// A schedule may take this many states at once.
constexpr std::size_t kBatch = 16;
constexpr std::size_t kAhead = 4;
constexpr std::size_t kMostPieces = 2048;
constexpr std::size_t kMostTargets = std::size_t{1} << 31;
constexpr Node kFirstSeen = Node{1} << 31;

// The successors of some states, sorted by bucket, with each one's number within its bucket.
struct Chunk {
  Word* keys;
  Node* numbers;
  Node* starts;
};

// `Words` is the length of a new key, or 0 if that is known only at run time.
template <std::size_t Words>
class Advance {
 public:
  Advance(const Schedule& schedule, Level level, std::size_t states, Workspace& workspace,
          Budget& budget)
      : schedule_(schedule),
        level_(level),
        extent_(schedule.levels()[level]),
        budget_(budget),
        scratch_(workspace.workers),
        states_(states),
        targets_(workspace.targets),
        starts_(budget) {
    if (states * extent_.arity >= kMostTargets) {
      throw LimitReached("a layer of the sweep has more states than the kernel can number");
    }
    const std::size_t bytes = states * extent_.arity * (words() + 1) * sizeof(Word);
    buckets_ = std::min(bytes / kPieceBytes + 1, kMostPieces);
    chunk_size_ = (states / buckets_ / kBatch + 1) * kBatch;
    chunks_.resize((states + chunk_size_ - 1) / chunk_size_);
    Word* keys = room(workspace.successors.keys, states * extent_.arity * words(), budget);
    Node* numbers = room(workspace.successors.numbers, states * extent_.arity, budget);
    starts_.resize(chunks_.size() * (buckets_ + 2));
    for (std::size_t index = 0; index < chunks_.size(); ++index) {
      const std::size_t first = index * chunk_size_ * extent_.arity;
      chunks_[index] = {keys + first * words(), numbers + first, &starts_[index * (buckets_ + 2)]};
    }
    bases_.assign(buckets_ + 1, 0);
    room(targets_, states * extent_.arity, budget);
    targets_.resize(states * extent_.arity);
  }

  void run(Buffer<Word>& keys) && {
    budget_.for_each_task(chunks_.size(), [&](std::size_t chunk, unsigned worker) {
      expand(chunk, keys.data(), scratch_[worker]);
    });
    budget_.for_each_task(buckets_, [&](std::size_t bucket, unsigned worker) {
      bases_[bucket + 1] = number(bucket, scratch_[worker]);
    });
    std::partial_sum(bases_.begin(), bases_.end(), bases_.begin());
    room(keys, bases_.back() * words(), budget_);
    keys.resize(bases_.back() * words());
    budget_.for_each_task(chunks_.size(), [&](std::size_t chunk, unsigned worker) {
      collect(chunk, keys.data(), scratch_[worker]);
    });
  }

 private:
  std::size_t words() const { return Words ? Words : extent_.words_after; }

  Word hash(const Word* key) const {
    Word sum = 0;
    for (std::size_t word = 0; word < words(); ++word) sum = mix(sum, key[word]);
    return sum * 0xD6E8FEB86659FD93;
  }

  void copy(const Word* from, Word* to) const {
    for (std::size_t word = 0; word < words(); ++word) to[word] = from[word];
  }

  bool equal(const Word* a, const Word* b) const {
    Word difference = 0;
    for (std::size_t word = 0; word < words(); ++word) difference |= a[word] ^ b[word];
    return difference == 0;
  }

  std::size_t states_of(std::size_t chunk) const {
    return std::min(chunk_size_, states_ - chunk * chunk_size_);
  }

  Node* targets_of(std::size_t chunk) { return &targets_[chunk * chunk_size_ * extent_.arity]; }

  void retarget(std::size_t chunk, Node* replacements) {
    std::iota(replacements, replacements + kDecided, 0);
    Node* targets = targets_of(chunk);
    for (Node* end = targets + states_of(chunk) * extent_.arity; targets < end; ++targets) {
      *targets = replacements[*targets];
    }
  }

  void expand(std::size_t index, const Word* keys, Scratch& scratch) {
    const Chunk chunk = chunks_[index];
    Word* found = room(scratch.keys, (states_of(index) * extent_.arity + 1) * words(), budget_);
    const std::size_t size =
        schedule_.find_successors(level_, keys + index * chunk_size_ * extent_.words_before,
                                  states_of(index), targets_of(index), found, budget_);
    Node* places = room(scratch.numbers, kDecided + size, budget_) + kDecided;
    for (std::size_t i = 0; i < size; ++i) {
      places[i] = (hash(found + i * words()) >> 48) * buckets_ >> 16;
      ++chunk.starts[places[i] + 2];
      prefetch(chunk.keys + i * words());
    }
    std::partial_sum(chunk.starts, chunk.starts + buckets_ + 2, chunk.starts);
    for (std::size_t i = 0; i < size; ++i) {
      const Node place = chunk.starts[places[i] + 1]++;
      copy(found + i * words(), chunk.keys + place * words());
      places[i] = kDecided + place;
    }
    retarget(index, places - kDecided);
  }

  // A bucket's keys lie in short runs far apart, which the processor cannot foresee.
  [[gnu::always_inline]] void fetch(const Chunk& chunk, std::size_t bucket) const {
    const std::size_t first = chunk.starts[bucket], end = chunk.starts[bucket + 1];
    for (std::size_t word = first * words(); word < std::min(end * words(), first * words() + 128);
         word += 8) {
      prefetch(chunk.keys + word);
    }
    for (std::size_t i = first; i < std::min(end, first + 64) + 16; i += 16)
      prefetch(chunk.numbers + i);
  }

  std::size_t number(std::size_t bucket, Scratch& scratch) {
    std::size_t size = 0, slots = 2;
    for (const Chunk& chunk : chunks_) size += chunk.starts[bucket + 1] - chunk.starts[bucket];
    while (slots < 2 * size) slots *= 2;
    Node* table = room(scratch.numbers, slots, budget_);
    std::fill_n(table, slots, 0);
    Word* seen = room(scratch.keys, (size + 1) * words(), budget_);
    Node distinct = 0;
    Pacer pacer(budget_);
    for (const Chunk& place : chunks_) {
      const Chunk chunk = place;
      if (&place + kAhead < chunks_.data() + chunks_.size()) fetch((&place)[kAhead], bucket);
      pacer.tick(chunk.starts[bucket + 1] - chunk.starts[bucket]);
      for (std::size_t i = chunk.starts[bucket], end = chunk.starts[bucket + 1]; i < end; ++i) {
        const Word* key = chunk.keys + i * words();
        // A free slot points at this very key, so only a collision takes a branch.
        copy(key, seen);
        copy(key, seen + (distinct + 1) * words());
        std::size_t slot = hash(key) >> 24 & (slots - 1);
        while (!equal(key, seen + table[slot] * words())) slot = (slot + 1) & (slots - 1);
        const Node is_new = table[slot] == 0;
        distinct += is_new;
        table[slot] |= distinct & -is_new;
        chunk.numbers[i] = (table[slot] - 1) | (kFirstSeen & -is_new);
      }
    }
    return distinct;
  }

  void collect(std::size_t index, Word* keys, Scratch& scratch) {
    const Chunk chunk = chunks_[index];
    Node* targets = room(scratch.numbers, kDecided + chunk.starts[buckets_], budget_);
    Word* discarded = room(scratch.keys, words(), budget_);
    for (std::size_t bucket = 0; bucket < buckets_; ++bucket) {
      for (std::size_t i = chunk.starts[bucket], end = chunk.starts[bucket + 1]; i < end; ++i) {
        const std::size_t state = bases_[bucket] + (chunk.numbers[i] & ~kFirstSeen);
        targets[kDecided + i] = kDecided + state;
        Word* const places[] = {discarded, keys + state * words()};
        copy(chunk.keys + i * words(), places[chunk.numbers[i] / kFirstSeen]);
      }
    }
    retarget(index, targets);
  }

  const Schedule& schedule_;
  Level level_;
  Extent extent_;
  Budget& budget_;
  std::vector<Scratch>& scratch_;
  std::size_t states_, buckets_, chunk_size_;
  Buffer<Node>& targets_;
  Buffer<Node> starts_;
  std::vector<Chunk> chunks_;
  std::vector<std::size_t> bases_;
};

}  // namespace

void advance(const Schedule& schedule, Level level, Buffer<Word>& keys, Workspace& workspace,
             Budget& budget) {
  const Extent& extent = schedule.levels()[level];
  const std::size_t states = keys.size() / extent.words_before;
  switch (extent.words_after) {
    case 1:
      return Advance<1>(schedule, level, states, workspace, budget).run(keys);
    case 2:
      return Advance<2>(schedule, level, states, workspace, budget).run(keys);
    case 4:
      return Advance<4>(schedule, level, states, workspace, budget).run(keys);
    default:
      return Advance<0>(schedule, level, states, workspace, budget).run(keys);
  }
}

double bytes_to_advance(const Extent& extent, std::size_t states) {
  return 2.0 * states * extent.arity * (extent.words_after * sizeof(Word) + sizeof(Node));
}

}  // namespace polystate::frontier
