#include "tools/query/plan/statistics.h"

#include <cmath>

namespace ingot::sparql {
namespace {

constexpr uint64_t kSamples = 3;
// For a subject whose statements can't be counted without trying every predicate.
constexpr double kUsualDegree = 20;

IdPattern WithPredicate(Id predicate) { return {Slot{}, Slot{.id = predicate}}; }

}  // namespace

Statistics::Range Statistics::RangeOf(const Access& access, const IdPattern& pattern) {
  if (access.prefix == 0) return {0, access.index->table->items()};
  context_.Tick(64);
  const Dataset::Cursor cursor(context_.dataset(), *access.index);
  Row key{};
  for (size_t c = 0; c < access.prefix; ++c) key[c] = pattern[access.index->order->positions[c]].id;
  cursor->Seek(key);
  const uint64_t begin = cursor->ordinal();
  ++key[access.prefix - 1];
  cursor->Seek(key);
  return {begin, cursor->ordinal()};
}

double Statistics::Distinct(Id predicate, TermPosition place, double rows) {
  const Access access = ChooseAccess(context_.dataset(), 1 << kPredicate, place);
  if (rows == 0 || access.prefix != 1 || access.index->order->positions[1] != place)
    return rows / 2 + 1;
  const auto [begin, end] = RangeOf(access, WithPredicate(predicate));
  const Dataset::Cursor cursor(context_.dataset(), *access.index);
  const uint64_t samples = end - begin > kRowsPerBlock ? kSamples : 1;
  double changes = 0;
  double seen = 0;
  for (uint64_t sample = 0; sample < samples; ++sample) {
    const uint64_t at = begin + (end - begin) / samples * sample;
    cursor->SeekOrdinal(at);
    const RowSpan block = cursor->Peek(RowCursor::kMaxPeek);
    const size_t count = std::min<uint64_t>(block.size, end - at);
    for (size_t i = 1; i < count; ++i)
      changes += block.column[1][i] != block.column[1][i - 1] ? 1 : 0;
    seen += static_cast<double>(count);
  }
  return changes == 0 ? std::min(rows, 4.0) : 1 + rows * changes / seen;
}

const PatternSize& Statistics::SizeOfPredicate(Id predicate) {
  const auto [entry, added] = predicates_.try_emplace(predicate);
  PatternSize& size = entry->second;
  if (!added) return size;
  const Access access = ChooseAccess(context_.dataset(), 1 << kPredicate, kSubject);
  const auto [begin, end] = RangeOf(access, WithPredicate(predicate));
  size.rows = size.span = static_cast<double>(end - begin);
  for (const TermPosition place : {kSubject, kObject}) {
    size.distinct[place] = Distinct(predicate, place, size.rows);
  }
  return size;
}

std::optional<uint64_t> Statistics::Count(const IdPattern& pattern) {
  Places known;
  for (const TermPosition place : {kSubject, kPredicate, kObject})
    known[place] = pattern[place].is_constant();
  const Access access = ChooseAccess(context_.dataset(), known, kSubject);
  if (access.each_predicate || access.prefix != known.count()) return std::nullopt;
  const auto [begin, end] = RangeOf(access, pattern);
  return end - begin;
}

PatternSize Statistics::SizeOf(const IdPattern& pattern) {
  Places known;
  for (size_t place = 0; place < pattern.size(); ++place) {
    known[place] = pattern[place].is_constant();
    if (known[place] && pattern[place].id >= kLocalIds) return {};
  }
  const auto all = static_cast<double>(context_.dataset().indexes()[0].table->items());
  PatternSize size =
      known[kPredicate]
          ? SizeOfPredicate(pattern[kPredicate].id)
          : PatternSize{all, all, {all / kUsualDegree + 1, std::cbrt(all) + 1, all / 4 + 1}};
  const Access access = ChooseAccess(context_.dataset(), known, kSubject);
  if (access.each_predicate) {
    size.rows = known[kSubject] ? std::min(all, kUsualDegree) : std::sqrt(all);
  } else if (access.prefix > 1 || !known[kPredicate]) {
    const auto [begin, end] = RangeOf(access, pattern);
    size.rows = static_cast<double>(end - begin);
  }
  return size;
}

}  // namespace ingot::sparql
