// Most significant bytes first, on 64-bit keys. A key does not hold a string's next bytes, but how
// far it agrees with a pivot string and the bytes after that. So one pass gets past a prefix that
// most strings share, however long it is and whatever the few others hold.

#include "sortmerge/sort_strings.h"

#include <algorithm>
#include <vector>

namespace ingot {
namespace {

// From the top, a key has 8 bits of class, kKeyBytes of text, and the string's number. A string
// that agrees with the pivot for n < kMaxAgreement bytes has class n if it is less, and 254 - n if
// it is greater. The class in the middle agrees at least that far, and has no text in its key.
constexpr size_t kMaxAgreement = 127;
constexpr size_t kKeyBytes = 4;
constexpr size_t kInsertionSortMax = 6;

struct Group {
  uint32_t start;
  uint32_t size;
  size_t depth;  // Its strings share this many bytes.
};

std::string_view Rest(const char* entry, size_t depth) {
  const std::string_view text = StringEntries::TextOf(entry);
  return {text.data() + depth, text.size() - depth};
}

// Like SharedPrefix, but may read past the ends, which saves the loop over the last bytes.
size_t Agreement(std::string_view a, std::string_view b, size_t limit) {
  limit = std::min({limit, a.size(), b.size()});
  for (size_t at = 0; at < limit; at += 8) {
    const uint64_t difference = LoadAs<uint64_t>(a.data() + at) ^ LoadAs<uint64_t>(b.data() + at);
    if (difference != 0) {
      return std::min(limit, at + static_cast<size_t>(std::countr_zero(difference)) / 8);
    }
  }
  return limit;
}

// The kKeyBytes from `at`, as a number that sorts as they do, with zeros after the end.
uint64_t BytesAt(std::string_view text, size_t at) {
  const size_t size = std::min(kKeyBytes, text.size() - at);
  const uint64_t bytes = LoadAs<uint32_t>(text.data() + at) & ((uint64_t{1} << 8 * size) - 1);
  return __builtin_bswap32(static_cast<uint32_t>(bytes));
}

INGOT_KERNEL void MakeKeys(std::span<uint64_t> keys, const StringEntries entries, size_t depth) {
  constexpr size_t kAhead = 12;
  for (size_t i = 0; i < std::min(kAhead, keys.size()); ++i) {
    __builtin_prefetch(entries.Entry(keys[i]));
    __builtin_prefetch(entries.Entry(keys[i]) + StringEntries::kHeaderBytes + depth + 4);
  }
  const std::string_view pivot = Rest(entries.Entry(keys[keys.size() / 2]), depth);
  for (size_t i = 0; i < keys.size(); ++i) {
    if (i + 2 * kAhead < keys.size()) {
      __builtin_prefetch(&entries.places[keys[i + 2 * kAhead] & kStringNumberMask]);
    }
    if (i + kAhead < keys.size()) {
      __builtin_prefetch(entries.Entry(keys[i + kAhead]));
      __builtin_prefetch(entries.Entry(keys[i + kAhead]) + StringEntries::kHeaderBytes + depth + 4);
    }
    const std::string_view text = Rest(entries.Entry(keys[i]), depth);
    const size_t agreement = Agreement(text, pivot, kMaxAgreement);
    uint64_t code = uint64_t{kMaxAgreement} << 32;
    if (agreement < kMaxAgreement && text.data() != pivot.data()) {
      const uint64_t bytes = BytesAt(text, agreement);
      code = (bytes < BytesAt(pivot, agreement) ? agreement : 254 - agreement) << 32 | bytes;
    }
    keys[i] = code << kStringNumberBits | (keys[i] & kStringNumberMask);
  }
}

// How many more bytes the strings with this key share.
size_t Gain(uint64_t key) {
  const size_t kind = key >> 56;
  return kind == kMaxAgreement ? kMaxAgreement : std::min(kind, 254 - kind) + kKeyBytes;
}

bool Less(std::string_view a, std::string_view b) {
  const size_t agreement = Agreement(a, b, a.size());
  return BytesAt(a, agreement) < BytesAt(b, agreement);
}

void InsertionSort(std::span<uint64_t> keys, const StringEntries& entries, size_t depth) {
  for (size_t i = 1; i < keys.size(); ++i) {
    const uint64_t key = keys[i];
    const std::string_view text = Rest(entries.Entry(key), depth);
    size_t j = i;
    for (; j > 0 && Less(text, Rest(entries.Entry(keys[j - 1]), depth)); --j) keys[j] = keys[j - 1];
    keys[j] = key;
  }
}

}  // namespace

void SortStrings(std::span<uint64_t> keys, const StringEntries& entries, const KeySorter& sorter) {
  if (keys.size() < 2) return;
  // A list in place of recursion, whose depth the strings would decide.
  std::vector<Group> groups{{0, static_cast<uint32_t>(keys.size()), 0}};
  while (!groups.empty()) {
    const Group group = groups.back();
    groups.pop_back();
    const std::span<uint64_t> part = keys.subspan(group.start, group.size);
    MakeKeys(part, entries, group.depth);
    sorter.Sort(part);
    for (uint32_t start = 0, end = 1; end < group.size; start = end++) {
      while (end < group.size && (part[end] ^ part[start]) <= kStringNumberMask) ++end;
      const size_t depth = group.depth + Gain(part[start]);
      if (end - start > kInsertionSortMax) {
        groups.push_back({group.start + start, end - start, depth});
      } else if (end - start > 1) {
        InsertionSort(part.subspan(start, end - start), entries, depth);
      }
    }
  }
}

}  // namespace ingot
