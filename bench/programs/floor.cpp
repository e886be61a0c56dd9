// A practical floor for loading N-Triples: split lines, intern terms, sort the terms, and sort the
// statements twice, on two threads. It validates, merges, compresses and writes nothing, and holds
// about 15 million statements at most. It is a baseline, and not an example of style.
//
//   floor FILE.nt

#define XXH_INLINE_ALL
#include <fcntl.h>
#include <hwy/contrib/sort/vqsort.h>
#include <sys/mman.h>
#include <unistd.h>
#include <xxhash.h>

#include <algorithm>
#include <chrono>
#include <cstdio>
#include <cstring>
#include <numeric>
#include <string_view>
#include <thread>
#include <vector>

namespace {

template <class T>
T* Huge(size_t count) {
  void* p = mmap(nullptr, count * sizeof(T), PROT_READ | PROT_WRITE,
                 MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  madvise(p, count * sizeof(T), MADV_HUGEPAGE);
  return static_cast<T*>(p);
}

uint32_t Id(const hwy::uint128_t& entry) { return static_cast<uint32_t>(entry.lo); }

struct Chunk {
  static constexpr size_t kSlots = 1 << 23;
  uint64_t* slots = Huge<uint64_t>(kSlots);
  char* arena = Huge<char>(1ul << 31);
  uint32_t* starts = Huge<uint32_t>(kSlots);
  uint32_t* ids = Huge<uint32_t>(1 << 27);
  uint32_t terms = 0;
  size_t used = 0;

  std::string_view term(uint32_t id) const {
    return {arena + starts[id], starts[id + 1] - starts[id]};
  }
  uint32_t Intern(std::string_view text, uint64_t hash) {
    for (size_t i = hash % kSlots;; i = (i + 1) % kSlots) {
      if (slots[i] == 0) {
        std::memcpy(arena + starts[terms], text.data(), text.size());
        starts[terms + 1] = static_cast<uint32_t>(starts[terms] + text.size());
        slots[i] = (hash >> 32 << 32) | (terms + 1);
        return terms++;
      }
      if (slots[i] >> 32 == hash >> 32 && term(uint32_t(slots[i]) - 1) == text)
        return uint32_t(slots[i]) - 1;
    }
  }
  void Parse(const char* at, const char* end) {
    while (at < end) {
      std::string_view texts[96];
      uint64_t hashes[96];
      size_t n = 0;
      for (; n < 96 && at < end; n += 3) {
        auto* p = static_cast<const char*>(std::memchr(at, ' ', end - at)) + 1;
        auto* o = static_cast<const char*>(std::memchr(p, ' ', end - p)) + 1;
        auto* eol = static_cast<const char*>(std::memchr(o, '\n', end - o));
        texts[n] = {at, p - 1}, texts[n + 1] = {p, o - 1}, texts[n + 2] = {o, eol - 2};
        for (size_t k = n; k < n + 3; ++k) {
          hashes[k] = XXH3_64bits(texts[k].data(), texts[k].size());
          __builtin_prefetch(slots + hashes[k] % kSlots);
        }
        at = eol + 1;
      }
      for (size_t k = 0; k < n; ++k) ids[used++] = Intern(texts[k], hashes[k]);
    }
  }
  // Most-significant-first on 8-byte keys; the low half of each entry is the term's id.
  void SortTerms(hwy::uint128_t* entries, size_t count, size_t depth,
                 const hwy::Sorter& sorter) const {
    if (count < 12)
      return std::sort(entries, entries + count,
                       [&](auto a, auto b) { return term(Id(a)) < term(Id(b)); });
    bool same = true;
    for (size_t i = 0; i < count; ++i) {
      if (i + 8 < count) __builtin_prefetch(arena + starts[Id(entries[i + 8])] + depth);
      const std::string_view text = term(Id(entries[i]));
      uint64_t key = 0;
      if (text.size() > depth)
        std::memcpy(&key, text.data() + depth, std::min<size_t>(8, text.size() - depth));
      entries[i].hi = __builtin_bswap64(key);
      same &= entries[i].hi == entries[0].hi;
    }
    if (!same) sorter(entries, count, hwy::SortAscending());
    for (size_t i = 0, j; i < count; i = j) {
      for (j = i + 1; j < count && entries[j].hi == entries[i].hi;) ++j;
      if (j - i > 1) SortTerms(entries + i, j - i, depth + 8, sorter);
    }
  }
};

double Seconds() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

void Work(int file, size_t from, size_t to) {
  const double start = Seconds();
  Chunk chunk;
  std::vector<char> block(1 << 20);
  for (bool first = from > 0; from < to; first = false) {
    const ssize_t size = pread(file, block.data(), std::min(block.size(), to - from), from);
    auto* last = static_cast<char*>(memrchr(block.data(), '\n', size));
    if (last == nullptr) break;
    chunk.Parse(
        first ? static_cast<char*>(std::memchr(block.data(), '\n', size)) + 1 : block.data(),
        last + 1);
    from += last + 1 - block.data();
  }
  const double parsed = Seconds();
  const hwy::Sorter sorter;
  auto* entries = Huge<hwy::uint128_t>(chunk.terms);
  auto* rank = Huge<uint32_t>(chunk.terms);
  for (uint32_t id = 0; id < chunk.terms; ++id) entries[id].lo = id;
  chunk.SortTerms(entries, chunk.terms, 0, sorter);
  for (uint32_t i = 0; i < chunk.terms; ++i) rank[Id(entries[i])] = i;
  const double ranked = Seconds();
  const size_t count = chunk.used / 3;
  for (size_t i = 0; i < chunk.used; ++i) chunk.ids[i] = rank[chunk.ids[i]];
  auto* keys = Huge<uint64_t>(count);
  for (const int major : {0, 2}) {
    std::vector<uint32_t> next(chunk.terms + 1);
    for (size_t i = 0; i < count; ++i) ++next[chunk.ids[3 * i + 1] + 1];
    std::partial_sum(next.begin(), next.end(), next.begin());
    for (const uint32_t* s = chunk.ids; s < chunk.ids + chunk.used; s += 3)
      keys[next[s[1]]++] = uint64_t(s[major]) << 32 | s[2 - major];
    for (size_t p = 0, begin = 0; p < chunk.terms; begin = next[p++])
      if (next[p] > begin) sorter(keys + begin, next[p] - begin, hwy::SortAscending());
  }
  std::printf("%zu statements, %u terms: parse %.2f s, sort terms %.2f s, sort statements %.2f s\n",
              count, chunk.terms, parsed - start, ranked - parsed, Seconds() - ranked);
}

}  // namespace

int main(int argc, char** argv) {
  const int file = argc == 2 ? open(argv[1], O_RDONLY) : -1;
  if (file < 0) {
    std::fputs("usage: floor FILE.nt\n", stderr);
    return 2;
  }
  const size_t size = lseek(file, 0, SEEK_END), workers = 2;
  std::vector<std::jthread> threads;
  threads.reserve(workers);
  for (size_t i = 0; i < workers; ++i)
    threads.emplace_back(Work, file, size * i / workers, size * (i + 1) / workers);
}
