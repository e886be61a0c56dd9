#include "sortmerge/string_set.h"

#define XXH_INLINE_ALL
#include <xxhash.h>

#include <algorithm>
#include <bit>

namespace ingot {
namespace {

constexpr size_t kAlign = StringEntries::kAlign;
constexpr size_t kHeaderBytes = StringEntries::kHeaderBytes;
constexpr size_t kMinSlots = 1024;
// A string takes at least a one-byte entry, an offset and two slots.
constexpr size_t kMinBytesPerString = kHeaderBytes + 1 + sizeof(uint32_t) + 2 * sizeof(uint64_t);

uint32_t HashOf(uint64_t slot) { return static_cast<uint32_t>(slot >> 32); }
size_t OffsetOf(uint64_t slot) { return size_t{static_cast<uint32_t>(slot)} * kAlign; }

}  // namespace

StringSet::StringSet(uint64_t expected_bytes, bool huge)
    : huge_(huge),
      expected_bytes_(expected_bytes + StringEntries::kPadding),
      entries_(expected_bytes_, huge),
      offsets_((expected_bytes / kMinBytesPerString + kBatch + 1) * sizeof(uint32_t), huge) {
  CHECK(entries_.bytes() / kAlign <= UINT32_MAX);
  Rehash(kMinSlots);
}

void StringSet::Intern(std::span<const std::string_view> texts, uint32_t* numbers) {
  CHECK(texts.size() <= kBatch && size_ + texts.size() <= kMaxStrings);
  if (const size_t slots = SlotsFor(size_ + texts.size()); slots > slots_.size()) Rehash(slots);
  if (const size_t bytes = (size_ + texts.size() + 1) * sizeof(uint32_t);
      bytes > offsets_.bytes()) {
    offsets_.Resize(2 * bytes);
  }
  // A lookup has two cache misses, at the slot and at the entry. Prefetching in separate passes
  // overlaps the misses of the whole batch.
  uint32_t hashes[kBatch];
  for (size_t i = 0; i < texts.size(); ++i) {
    hashes[i] = HashOf(XXH3_64bits(texts[i].data(), texts[i].size()));
    __builtin_prefetch(&slots_[hashes[i] >> hash_shift_]);
  }
  for (size_t i = 0; i < texts.size(); ++i) {
    const uint64_t slot = slots_[hashes[i] >> hash_shift_];
    const char* const entry = entries_.data() + (HashOf(slot) == hashes[i] ? OffsetOf(slot) : 0);
    __builtin_prefetch(entry);
    __builtin_prefetch(entry + kHeaderBytes + texts[i].size() - 1);
  }
  for (size_t i = 0; i < texts.size(); ++i) numbers[i] = FindOrAdd(texts[i], hashes[i]);
}

inline uint32_t StringSet::FindOrAdd(std::string_view text, uint32_t hash) {
  const size_t mask = slots_.size() - 1;
  size_t index = hash >> hash_shift_;
  for (uint64_t slot = 0; (slot = slots_[index]) != 0; index = (index + 1) & mask) {
    if (HashOf(slot) != hash) continue;
    const char* const entry = entries_.data() + OffsetOf(slot);
    if (StringEntries::TextOf(entry) == text) return StringEntries::NumberOf(entry);
  }
  const auto offset = static_cast<uint32_t>(used_ / kAlign);
  used_ += (kHeaderBytes + text.size() + kAlign - 1) / kAlign * kAlign;
  if (used_ + StringEntries::kPadding > entries_.bytes()) [[unlikely]]
    GrowEntries();
  char* const entry = entries_.data() + size_t{offset} * kAlign;
  StoreAs(entry, static_cast<uint32_t>(text.size()));
  StoreAs(entry + 4, ++size_);
  std::memcpy(entry + kHeaderBytes, text.data(), text.size());
  offsets()[size_] = offset;
  slots_[index] = uint64_t{hash} << 32 | offset;
  return size_;
}

void StringSet::GrowEntries() {
  entries_.Resize(used_ + used_ / 8 + StringEntries::kPadding);
  CHECK(entries_.bytes() / kAlign <= UINT32_MAX);
}

size_t StringSet::SlotsFor(size_t strings) const {
  return std::max(slots_.size(), std::bit_ceil(2 * (strings + 1)));
}

void StringSet::Rehash(size_t slots) {
  PageArray<uint64_t> old = std::exchange(slots_, PageArray<uint64_t>(slots, huge_));
  hash_shift_ = 32 - std::countr_zero(slots);
  // Slots are ordered by hash, so the writes are nearly sequential.
  for (const uint64_t slot : std::span(old.data(), old.size())) {
    if (slot == 0) continue;
    size_t index = HashOf(slot) >> hash_shift_;
    while (slots_[index] != 0) index = (index + 1) & (slots - 1);
    slots_[index] = slot;
  }
}

uint64_t StringSet::BytesWith(size_t more, uint64_t more_bytes) const {
  const size_t slots = SlotsFor(size_ + more);
  const uint64_t while_rehashing = slots > slots_.size() ? slots / 2 : 0;
  return std::max(touched_, used_ + more_bytes + more * (kHeaderBytes + kAlign)) +
         std::max<uint64_t>(touched_offsets_, size_ + more) * sizeof(uint32_t) +
         (slots + while_rehashing) * sizeof(uint64_t) + (huge_ ? 2 * Pages::kHugePageBytes : 0);
}

std::span<const uint32_t> StringSet::SortInto(StringWriter& run) {
  const StringEntries entries{entries_.data(), offsets()};
  const std::span<uint64_t> keys(slots_.data(), size_);
  for (uint32_t i = 0; i < size_; ++i) keys[i] = i + 1;
  SortStrings(keys, entries, sorter_);

  auto* const positions = new (slots_.data() + size_) uint32_t[size_t{size_} + 1];
  positions[0] = 0;
  constexpr uint32_t kPrefetchDistance = 16;
  std::string_view previous;
  for (uint32_t i = 0; i < size_; ++i) {
    if (i + 2 * kPrefetchDistance < size_) {
      __builtin_prefetch(&offsets()[keys[i + 2 * kPrefetchDistance] & kStringNumberMask]);
      __builtin_prefetch(&positions[keys[i + kPrefetchDistance] & kStringNumberMask], 1);
      __builtin_prefetch(entries.Entry(keys[i + kPrefetchDistance]));
      __builtin_prefetch(entries.Entry(keys[i + kPrefetchDistance]) + 64);
    }
    const std::string_view text = StringEntries::TextOf(entries.Entry(keys[i]));
    run.Add(text, SharedPrefix(previous, text));
    positions[keys[i] & kStringNumberMask] = i + 1;
    previous = text;
  }
  return {positions, size_t{size_} + 1};
}

void StringSet::Clear() {
  entries_.Trim(touched_ = std::exchange(used_, kAlign));
  if (touched_ < expected_bytes_ && entries_.bytes() > expected_bytes_) {
    entries_.Resize(expected_bytes_);
  }
  touched_offsets_ = std::exchange(size_, 0);
  offsets_.Trim(touched_offsets_ * sizeof(uint32_t));
  const size_t slots = std::max(kMinSlots, std::bit_ceil(2 * (size_t{touched_offsets_} + 1)));
  if (slots < slots_.size()) {
    slots_ = {};
    Rehash(slots);
  } else {
    std::fill_n(slots_.data(), slots_.size(), 0);
  }
}

}  // namespace ingot
