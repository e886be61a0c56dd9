#include "tools/query/run/term_store.h"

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
         number.digits >= 0 && number.digits < static_cast<Int128>(kQueryIds - 1) &&
         (value.text.size() <= 1 || value.text[0] > '0');
}

}  // namespace

TermStore::TermStore(const Image& image, QueryMemory& memory, const KeySorter& sorter,
                     uint64_t cache_bytes)
    : memory_(memory),
      dictionary_(image, &memory),
      sorter_(sorter),
      serialized_reservation_(&memory),
      cache_limit_(cache_bytes),
      cache_(Vector<CacheEntry>(kInitialCacheSlots, &memory)),
      cache_texts_(&memory),
      requested_(&memory),
      id_cache_(&memory),
      query_texts_(&memory),
      query_terms_(&memory),
      query_ids_(&memory),
      transient_texts_(&memory),
      transient_terms_(&memory) {}

Id TermStore::IdOf(std::string_view term) {
  std::pmr::string key(term, id_cache_.get_allocator());
  if (const auto known = id_cache_.find(key); known != id_cache_.end()) return known->second;
  const std::optional<Id> stored = dictionary_.Find(term);
  const Id id = stored ? *stored : InternInQuery(term);
  if ((id_cache_bytes_ += term.size() + kEntryBytes) > cache_limit_ / 4) {
    id_cache_.clear();
    id_cache_bytes_ = 0;
  }
  id_cache_.emplace(std::move(key), id);
  return id;
}

Id TermStore::InternInQuery(std::string_view term) {
  if (const auto known = query_ids_.find(term); known != query_ids_.end()) return known->second;
  const Id id = kQueryIds | query_terms_.size();
  query_ids_.emplace(query_terms_.emplace_back(CopyTo(query_texts_, term)), id);
  return id;
}

Id TermStore::Store(const Value& value, TermStorage storage) {
  if (value.is_error()) return kUnbound;
  if (storage != TermStorage::kPrivate && value.id != kUnbound) return value.id;
  if (storage != TermStorage::kShared && FitsInId(value)) {
    return kIntegerIds | static_cast<Id>(value.number.digits);
  }
  serialized_.clear();
  // A string is held twice while it grows.
  serialized_reservation_.GrowTo(2 * MaxTermBytes(value));
  AppendTerm(serialized_, value);
  if (storage != TermStorage::kTransient) {
    return storage == TermStorage::kShared ? IdOf(serialized_) : InternInQuery(serialized_);
  }
  transient_terms_.push_back(CopyTo(transient_texts_, serialized_));
  return kTransientIds | (transient_terms_.size() - 1);
}

void TermStore::ReleaseTransient() {
  transient_terms_.clear();
  transient_texts_.release();
}

void TermStore::EvictIfFull() {
  if (cache_bytes_ <= cache_limit_ / 2) return;
  cache_.Clear();
  cache_texts_.release();
  cache_bytes_ = 0;
}

void TermStore::DecodeRequested() {
  if (!std::ranges::is_sorted(requested_)) sorter_.Sort(std::span(requested_));
  requested_.erase(std::unique(requested_.begin(), requested_.end()), requested_.end());
  const size_t max_added = std::min<size_t>(requested_.size(), cache_limit_ / kEntryBytes + 1);
  if (!cache_.HasRoomFor(max_added)) {
    cache_.Rehash(Vector<CacheEntry>(std::bit_ceil(2 * (cache_.size() + max_added)), &memory_));
  }
  for (const Id id : requested_) {
    if (cache_bytes_ > cache_limit_) break;  // The rest are decoded when they are used.
    const std::string_view text = CopyTo(cache_texts_, dictionary_.Term(id));
    cache_.Insert({id, text});
    cache_bytes_ += text.size() + kEntryBytes;
  }
  requested_.clear();
}

std::string_view TermStore::Text(Id id, Arena& arena) {
  const Id number = id & ~kIntegerIds;
  switch (id & kIntegerIds) {
    case kQueryIds:
      return query_terms_[number];
    case kTransientIds:
      return transient_terms_[number];
    case kIntegerIds:
      serialized_.clear();
      AppendTypedLiteral(serialized_, std::to_string(number), xsd::kInteger);
      return arena.Copy(serialized_);
    default:
      const CacheEntry& entry = cache_.Find(id);
      if (entry.id == id) return entry.text;
      const std::string_view term = dictionary_.Term(id);
      memory_.ReserveScratch(arena.bytes() + term.size());
      return arena.Copy(term);
  }
}

Value TermStore::ValueOf(Id id, Arena& arena) {
  if (id == kUnbound) return {};
  if (id >= kIntegerIds) return IntegerValue(static_cast<int64_t>(id - kIntegerIds));
  const std::string_view term = Text(id, arena);
  memory_.ReserveScratch(arena.bytes() + 2 * term.size());  // This covers unescaping it.
  Value value = ValueOfTerm(term, arena);
  if (InImage(id)) value.id = id;
  return value;
}

Id TermStore::FirstIdOf(TermKind kind) {
  static constexpr std::string_view kStarts[] = {"", "<<", "<=", "_"};
  Id& first = first_ids_[static_cast<size_t>(kind)];
  if (first == 0) first = dictionary_.LowerBound(kStarts[static_cast<size_t>(kind)]);
  return first;
}

const std::string& TermStore::UnusedLabelPrefix() {
  for (uint64_t attempt = 0; unused_label_prefix_.empty(); ++attempt) {
    const std::string start = attempt == 0 ? "_:new" : "_:new" + std::to_string(attempt);
    // The labels that start with the prefix and a hyphen lie between these two bounds.
    if (dictionary_.LowerBound(start + '-') == dictionary_.LowerBound(start + '.')) {
      unused_label_prefix_ = start.substr(2) + '-';
    }
  }
  return unused_label_prefix_;
}

}  // namespace ingot::sparql
