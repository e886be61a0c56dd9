#include "tools/query/run/terms.h"

#include <bit>

#include "format/rdf/vocabulary.h"

namespace ingot::sparql {
namespace {

constexpr size_t kInitialCacheSlots = 256;
// The memory that a cache entry takes besides its text, including the table's free slots.
constexpr uint64_t kEntryBytes = 96;

std::string_view CopyTo(std::pmr::memory_resource& memory, std::string_view text) {
  char* const copy = static_cast<char*>(memory.allocate(text.size(), 1));
  return {copy, text.copy(copy, text.size())};
}

// Whether `value` is an integer in canonical form that fits in an id.
bool FitsInId(const Value& value) {
  const Number& number = value.number;
  return value.kind == Value::kNumber && value.tag == xsd::kInteger && !number.oversized &&
         number.digits >= 0 && number.digits < static_cast<Int128>(kLocalIds - 1) &&
         (value.text.size() <= 1 || value.text[0] > '0');
}

}  // namespace

Terms::Terms(const Image& image, QueryMemory& memory, const KeySorter& sorter, uint64_t cache_bytes)
    : memory_(memory),
      dictionary_(image, &memory),
      sorter_(sorter),
      spelled_charge_(&memory),
      cache_limit_(cache_bytes),
      cache_(Vector<CacheEntry>(kInitialCacheSlots, &memory)),
      cache_texts_(&memory),
      wanted_(&memory),
      found_(&memory),
      local_texts_(&memory),
      locals_(&memory),
      local_ids_(&memory),
      passing_texts_(&memory),
      passing_(&memory) {}

Id Terms::Find(std::string_view term) {
  std::pmr::string key(term, found_.get_allocator());
  if (const auto known = found_.find(key); known != found_.end()) return known->second;
  const std::optional<Id> stored = dictionary_.Find(term);
  const Id id = stored ? *stored : Local(term);
  if ((found_bytes_ += term.size() + kEntryBytes) > cache_limit_ / 4) {
    found_.clear();
    found_bytes_ = 0;
  }
  found_.emplace(std::move(key), id);
  return id;
}

Id Terms::Local(std::string_view term) {
  if (const auto known = local_ids_.find(term); known != local_ids_.end()) return known->second;
  const Id id = kLocalIds | locals_.size();
  local_ids_.emplace(locals_.emplace_back(CopyTo(local_texts_, term)), id);
  return id;
}

Id Terms::Store(const Value& value, Storage storage) {
  if (value.is_error()) return kUnbound;
  if (storage != Storage::kPrivate && value.id != kUnbound) return value.id;
  if (storage != Storage::kShared && FitsInId(value)) {
    return kIntegerIds | static_cast<Id>(value.number.digits);
  }
  spelled_.clear();
  // A string is held twice while it grows.
  spelled_charge_.GrowTo(2 * MaxTermBytes(value));
  AppendTerm(spelled_, value);
  if (storage != Storage::kPassing) {
    return storage == Storage::kShared ? Find(spelled_) : Local(spelled_);
  }
  passing_.push_back(CopyTo(passing_texts_, spelled_));
  return kPassingIds | (passing_.size() - 1);
}

void Terms::ForgetPassing() {
  passing_.clear();
  passing_texts_.release();
}

void Terms::MakeRoom() {
  if (cache_bytes_ <= cache_limit_ / 2) return;
  cache_.Clear();
  cache_texts_.release();
  cache_bytes_ = 0;
}

void Terms::Fetch() {
  if (!std::ranges::is_sorted(wanted_)) sorter_.Sort(std::span(wanted_));
  wanted_.erase(std::unique(wanted_.begin(), wanted_.end()), wanted_.end());
  const size_t max_added = std::min<size_t>(wanted_.size(), cache_limit_ / kEntryBytes + 1);
  if (!cache_.HasRoomFor(max_added)) {
    cache_.Rehash(Vector<CacheEntry>(std::bit_ceil(2 * (cache_.size() + max_added)), &memory_));
  }
  for (const Id id : wanted_) {
    if (cache_bytes_ > cache_limit_) break;  // The rest are decoded when they are used.
    const std::string_view text = CopyTo(cache_texts_, dictionary_.Term(id));
    cache_.Insert({id, text});
    cache_bytes_ += text.size() + kEntryBytes;
  }
  wanted_.clear();
}

std::string_view Terms::Text(Id id, Arena& arena) {
  const Id number = id & ~kIntegerIds;
  switch (id & kIntegerIds) {
    case kLocalIds:
      return locals_[number];
    case kPassingIds:
      return passing_[number];
    case kIntegerIds:
      spelled_.clear();
      AppendTypedLiteral(spelled_, std::to_string(number), xsd::kInteger);
      return arena.Copy(spelled_);
    default:
      const CacheEntry& entry = cache_.Find(id);
      if (entry.id == id) return entry.text;
      const std::string_view term = dictionary_.Term(id);
      memory_.ReserveScratch(arena.bytes() + term.size());
      return arena.Copy(term);
  }
}

Value Terms::ValueOf(Id id, Arena& arena) {
  if (id == kUnbound) return {};
  if (id >= kIntegerIds) return IntegerValue(static_cast<int64_t>(id - kIntegerIds));
  const std::string_view term = Text(id, arena);
  memory_.ReserveScratch(arena.bytes() + 2 * term.size());  // For removing its escapes.
  Value value = ValueOfTerm(term, arena);
  if (InImage(id)) value.id = id;
  return value;
}

Id Terms::FirstOf(TermKind kind) {
  static constexpr std::string_view kStarts[] = {"", "<<", "<=", "_"};
  Id& first = firsts_[static_cast<size_t>(kind)];
  if (first == 0) first = dictionary_.LowerBound(kStarts[static_cast<size_t>(kind)]);
  return first;
}

const std::string& Terms::UnusedLabelStart() {
  for (uint64_t attempt = 0; unused_label_.empty(); ++attempt) {
    const std::string start = attempt == 0 ? "_:new" : "_:new" + std::to_string(attempt);
    // The labels that start with the prefix and a hyphen lie between these two bounds.
    if (dictionary_.LowerBound(start + '-') == dictionary_.LowerBound(start + '.')) {
      unused_label_ = start.substr(2) + '-';
    }
  }
  return unused_label_;
}

}  // namespace ingot::sparql
