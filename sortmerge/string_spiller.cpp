#include "sortmerge/string_spiller.h"

#include <algorithm>
#include <cstring>
#include <numeric>
#include <utility>

#include "base/error.h"
#include "base/table/string_table.h"

namespace ingot {
namespace {

constexpr size_t kMaxHeapBufferBytes = 128 * kKiB;
// Below this many strings, dropping those beyond top_k is not worth a sort.
constexpr size_t kMinStringsToDrop = 256;

size_t EntryBytes(std::string_view text) {
  constexpr size_t kUnit = StringEntries::kAlign;
  return (StringEntries::kHeaderBytes + text.size() + kUnit - 1) / kUnit * kUnit;
}

}  // namespace

StringSpiller::StringSpiller(NewFile new_file, const Options& options)
    : new_file_(std::move(new_file)), options_(options), reservation_(options.account) {
  options_.memory_bytes = std::min(options.memory_bytes, kMaxMemoryBytes);
}

void StringSpiller::Add(std::string_view text) {
  CHECK(text.size() <= UINT32_MAX);
  if (!HasRoomFor(text)) Spill();
  if (MustGrowFor(text)) Grow(BytesWith(text));
  // The entry's number is left unset, because the sort does not read it.
  char* const entry = buffer_.data() + used_;
  StoreAs(entry, static_cast<uint32_t>(text.size()));
  text.copy(entry + StringEntries::kHeaderBytes, text.size());
  used_ += EntryBytes(text);
  ++count_;
  if (count_ > kMinStringsToDrop && count_ / 2 > options_.top_k) DropAllButTopK();
}

bool StringSpiller::HasRoomFor(std::string_view text) const {
  return empty() || (BytesWith(text) <= options_.memory_bytes && count_ < kStringNumberMask);
}

uint64_t StringSpiller::BytesWith(std::string_view text) const {
  return bytes() + EntryBytes(text) + kSortBytesPerString + StringEntries::kPadding;
}

void StringSpiller::Grow(uint64_t min_bytes) {
  const uint64_t size = std::max(min_bytes, std::min(2 * buffer_.size(), options_.memory_bytes));
  reservation_.GrowTo(size);
  if (size <= kMaxHeapBufferBytes) {
    heap_.reserve(size);  // Without this, resize could allocate more than was reserved.
    heap_.resize(size);
    buffer_ = heap_;
    return;
  }
  pages_.Resize(size);
  std::ranges::copy(std::exchange(heap_, {}), pages_.data());
  buffer_ = {pages_.data(), size};
}

StringSpiller::Sorted StringSpiller::Sort() {
  if (empty()) return {};
  char* const entries = buffer_.data();
  const auto text_at = [entries](uint32_t offset) {
    return StringEntries::TextOf(entries + size_t{offset} * StringEntries::kAlign);
  };
  // Rounding down aligns the keys. It shortens the padding, which the arrays make up for.
  const size_t keys_start = (used_ + StringEntries::kPadding) / sizeof(uint64_t) * sizeof(uint64_t);
  const std::span keys(reinterpret_cast<uint64_t*>(entries + keys_start), count_);
  const std::span offsets(reinterpret_cast<uint32_t*>(keys.data() + count_), count_);
  size_t position = 0;
  for (uint32_t& offset : offsets) {
    offset = static_cast<uint32_t>(position / StringEntries::kAlign);
    position += EntryBytes(text_at(offset));
  }
  std::iota(keys.begin(), keys.end(), 0);
  const Sorted sorted{{entries, offsets.data()}, keys.first(std::min(count_, options_.top_k))};
  if (options_.distinct_without_zeros) {
    SortStrings(keys, sorted.entries, sorter_);
  } else {
    std::ranges::sort(offsets, {}, text_at);
  }
  return sorted;
}

void StringSpiller::DropAllButTopK() {
  const Sorted sorted = Sort();
  // Moving the entries in buffer order never overwrites one that has yet to be moved.
  std::ranges::sort(sorted.keys, {}, [&](uint64_t key) { return sorted.entries.Entry(key); });
  used_ = 0;
  for (const uint64_t key : sorted.keys) {
    const size_t size = EntryBytes(sorted.Text(key));
    std::memmove(buffer_.data() + used_, sorted.entries.Entry(key), size);
    used_ += size;
  }
  count_ = sorted.keys.size();
}

void StringSpiller::Spill(const std::function<void(std::string_view)>& observe) {
  if (empty()) return;
  const Sorted sorted = Sort();
  StringWriter run(new_file_, {});
  std::string_view previous;
  for (const uint64_t key : sorted.keys) {
    const std::string_view text = sorted.Text(key);
    if (observe) observe(text);
    run.Add(text, SharedPrefix(previous, text));
    previous = text;
  }
  runs_.push_back(std::move(run).Finish());
  used_ = count_ = 0;
  // The memory for an oversized string is not retained.
  if (buffer_.size() > options_.memory_bytes) ClearBuffer();
}

std::vector<Table> StringSpiller::Finish() {
  Spill();
  ClearBuffer();
  return std::exchange(runs_, {});
}

void StringSpiller::Drain(const std::function<bool(std::string_view)>& visit) {
  const Sorted sorted = Sort();
  for (const uint64_t key : sorted.keys) {
    if (!visit(sorted.Text(key))) break;
  }
  ClearBuffer();
}

void StringSpiller::ClearBuffer() {
  heap_ = std::vector<char>();
  pages_ = Pages();
  buffer_ = {};
  used_ = count_ = 0;
  reservation_.ShrinkTo(0);
}

}  // namespace ingot
