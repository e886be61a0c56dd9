// An MSD radix sort on 64-bit keys. Instead of a string's next bytes, a key has the length of the
// prefix that the string shares with a pivot, and the bytes after that prefix. One pass therefore
// skips a long prefix that most strings share, whatever the other strings contain.

#include "sortmerge/sort_strings.h"

#include <algorithm>
#include <vector>

namespace ingot {
namespace {

// From the top, a key has an 8-bit class, kKeyBytes of text, and the string's number. A string that
// shares n < kMaxPivotPrefix bytes with the pivot has class n if it is less, and 254 - n if it is
// greater. Strings that share more have the middle class, and no text in their keys.
constexpr size_t kMaxPivotPrefix = 127;
constexpr size_t kKeyBytes = 4;
constexpr size_t kInsertionSortMax = 6;

struct Group {
  uint32_t start;
  uint32_t size;
  size_t depth;  // All strings of the group share this many bytes.
};

std::string_view Suffix(const char* entry, size_t depth) {
  const std::string_view text = StringEntries::TextOf(entry);
  return {text.data() + depth, text.size() - depth};
}

// Like SharedPrefix, but may read past the ends of the strings, which avoids a bytewise tail loop.
size_t PaddedSharedPrefix(std::string_view a, std::string_view b, size_t limit) {
  limit = std::min({limit, a.size(), b.size()});
  for (size_t at = 0; at < limit; at += 8) {
    const uint64_t difference = LoadAs<uint64_t>(a.data() + at) ^ LoadAs<uint64_t>(b.data() + at);
    if (difference != 0) {
      return std::min(limit, at + static_cast<size_t>(std::countr_zero(difference)) / 8);
    }
  }
  return limit;
}

// Returns kKeyBytes from position `at` as a big-endian number, padded with zeros.
uint64_t BytesAt(std::string_view text, size_t at) {
  const size_t size = std::min(kKeyBytes, text.size() - at);
  const uint64_t bytes = LoadAs<uint32_t>(text.data() + at) & ((uint64_t{1} << 8 * size) - 1);
  return __builtin_bswap32(static_cast<uint32_t>(bytes));
}

INGOT_KERNEL void MakeKeys(std::span<uint64_t> keys, const StringEntries entries, size_t depth) {
  constexpr size_t kPrefetchDistance = 12;
  for (size_t i = 0; i < std::min(kPrefetchDistance, keys.size()); ++i) {
    __builtin_prefetch(entries.Entry(keys[i]));
    __builtin_prefetch(entries.Entry(keys[i]) + StringEntries::kHeaderBytes + depth + 4);
  }
  const std::string_view pivot = Suffix(entries.Entry(keys[keys.size() / 2]), depth);
  for (size_t i = 0; i < keys.size(); ++i) {
    if (i + 2 * kPrefetchDistance < keys.size()) {
      __builtin_prefetch(&entries.offsets[keys[i + 2 * kPrefetchDistance] & kStringNumberMask]);
    }
    if (i + kPrefetchDistance < keys.size()) {
      __builtin_prefetch(entries.Entry(keys[i + kPrefetchDistance]));
      __builtin_prefetch(entries.Entry(keys[i + kPrefetchDistance]) + StringEntries::kHeaderBytes +
                         depth + 4);
    }
    const std::string_view text = Suffix(entries.Entry(keys[i]), depth);
    const size_t shared = PaddedSharedPrefix(text, pivot, kMaxPivotPrefix);
    uint64_t code = uint64_t{kMaxPivotPrefix} << 32;
    if (shared < kMaxPivotPrefix && text.data() != pivot.data()) {
      const uint64_t bytes = BytesAt(text, shared);
      code = (bytes < BytesAt(pivot, shared) ? shared : 254 - shared) << 32 | bytes;
    }
    keys[i] = code << kStringNumberBits | (keys[i] & kStringNumberMask);
  }
}

// Returns how many bytes beyond the group's depth the strings with this key share.
size_t SharedBytesOf(uint64_t key) {
  const size_t kind = key >> 56;
  return kind == kMaxPivotPrefix ? kMaxPivotPrefix : std::min(kind, 254 - kind) + kKeyBytes;
}

bool Less(std::string_view a, std::string_view b) {
  const size_t shared = PaddedSharedPrefix(a, b, a.size());
  return BytesAt(a, shared) < BytesAt(b, shared);
}

void InsertionSort(std::span<uint64_t> keys, const StringEntries& entries, size_t depth) {
  for (size_t i = 1; i < keys.size(); ++i) {
    const uint64_t key = keys[i];
    const std::string_view text = Suffix(entries.Entry(key), depth);
    size_t j = i;
    for (; j > 0 && Less(text, Suffix(entries.Entry(keys[j - 1]), depth)); --j)
      keys[j] = keys[j - 1];
    keys[j] = key;
  }
}

}  // namespace

void SortStrings(std::span<uint64_t> keys, const StringEntries& entries, const KeySorter& sorter) {
  if (keys.size() < 2) return;
  // An explicit stack replaces recursion, whose depth would depend on the input.
  std::vector<Group> groups{{0, static_cast<uint32_t>(keys.size()), 0}};
  while (!groups.empty()) {
    const Group group = groups.back();
    groups.pop_back();
    const std::span<uint64_t> part = keys.subspan(group.start, group.size);
    MakeKeys(part, entries, group.depth);
    sorter.Sort(part);
    for (uint32_t start = 0, end = 1; end < group.size; start = end++) {
      while (end < group.size && (part[end] ^ part[start]) <= kStringNumberMask) ++end;
      const size_t depth = group.depth + SharedBytesOf(part[start]);
      if (end - start > kInsertionSortMax) {
        groups.push_back({group.start + start, end - start, depth});
      } else if (end - start > 1) {
        InsertionSort(part.subspan(start, end - start), entries, depth);
      }
    }
  }
}

}  // namespace ingot
