#include "tools/common/term_store.h"

#include <fmt/core.h>

#include <algorithm>

namespace ingot {

bool TermStore::ResetForAllIds(uint64_t terms) {
  if (terms > bytes() / kBytesPerTerm) return false;
  size_ = terms;
  ids_ = nullptr;
  offsets_ = id_buffer().data();
  used_ = terms * sizeof(uint64_t);
  return true;
}

bool TermStore::ResetForSelectedIds(size_t count) {
  if (count >= std::min<uint64_t>(bytes() / kBytesPerSelectedTerm, UINT32_MAX)) return false;
  size_ = count;
  ids_ = id_buffer().data();
  offsets_ = id_buffer().data() + count;
  buckets_ = reinterpret_cast<uint32_t*>(offsets_ + count);
  for (shift_ = 0; count > 0 && ids_[count - 1] >> shift_ >= count;) ++shift_;
  uint32_t below = 0;
  for (size_t bucket = 0; bucket <= count; ++bucket) {
    while (below < count && ids_[below] >> shift_ < bucket) ++below;
    buckets_[bucket] = below;
  }
  used_ = count * (sizeof(Id) + sizeof(uint64_t)) + (count + 1) * sizeof(uint32_t);
  return true;
}

size_t TermStore::LowerBound(Id id) const {
  const uint64_t bucket = id >> shift_;
  if (bucket >= size_) return size_;
  const Id* const found =
      std::lower_bound(ids_ + buckets_[bucket], ids_ + buckets_[bucket + 1], id);
  return static_cast<size_t>(found - ids_);
}

bool TermStore::Inserter::Insert(size_t index, std::string_view term) {
  const uint64_t size = sizeof(uint32_t) + term.size();
  uint64_t offset = next_;
  if (end_ - next_ >= size) {
    next_ += size;
  } else {
    const bool oversized = size > kSlabBytes / 16;
    offset = store_->used_.fetch_add(oversized ? size : kSlabBytes);
    if (store_->overflowed()) return false;
    if (!oversized) {
      next_ = offset + size;
      end_ = offset + kSlabBytes;
    }
  }
  char* const entry = store_->pages_.data() + offset;
  StoreAs(entry, static_cast<uint32_t>(term.size()));
  std::memcpy(entry + sizeof(uint32_t), term.data(), term.size());
  store_->offsets_[index] = offset;
  return true;
}

const uint64_t* TermStore::FindOffset(Id id) const {
  const size_t index = ids_ == nullptr ? id - 1 : LowerBound(id);
  if (index >= size_) [[unlikely]]
    ThrowUnknownId(id);
  return offsets_ + index;
}

void TermStore::LookUp(std::span<const IdStatement> ids, Statement* into) const {
  constexpr size_t kStep = 128;
  constexpr size_t kCacheLine = 64;
  constexpr std::string_view Statement::*kMembers[] = {&Statement::subject, &Statement::predicate,
                                                       &Statement::object, &Statement::graph};
  std::array<const uint64_t*, kStep> offsets;
  for (size_t from = 0; from < ids.size(); from += kStep) {
    const size_t count = std::min(kStep, ids.size() - from);
    for (size_t position = 0; position < kColumns; ++position) {
      Id last = 0;
      const uint64_t* found = nullptr;
      for (size_t i = 0; i < count; ++i) {
        if (const Id id = ids[from + i][position]; id != last) {
          last = id;
          found = id == 0 ? nullptr : FindOffset(id);
          __builtin_prefetch(found);
        }
        if (found == nullptr && position != kGraph) [[unlikely]]
          ThrowUnknownId(0);
        offsets[i] = found;
      }
      for (size_t i = 0; i < count; ++i) {
        if (offsets[i] == nullptr) continue;
        __builtin_prefetch(pages_.data() + *offsets[i]);
        __builtin_prefetch(pages_.data() + *offsets[i] + kCacheLine);
      }
      for (size_t i = 0; i < count; ++i) {
        into[from + i].*kMembers[position] = offsets[i] ? TermAt(*offsets[i]) : std::string_view();
      }
    }
  }
}

void ThrowUnknownId(Id id) {
  throw Error(
      fmt::format("the image is damaged: an index refers to id {}, which is not in the dictionary. "
                  "Run 'ingot scan'.",
                  id));
}

}  // namespace ingot
