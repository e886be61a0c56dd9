#include "tools/query/plan/cardinality_estimator.h"

#include <cmath>

namespace ingot::sparql {
namespace {

constexpr uint64_t kSamples = 3;
// The assumed number of statements per subject, where counting would need a seek per predicate.
constexpr double kAssumedDegree = 20;

IdPattern WithPredicate(Id predicate) { return {PatternTerm{}, PatternTerm{.id = predicate}}; }

}  // namespace

std::pair<uint64_t, uint64_t> CardinalityEstimator::RangeOf(const AccessPath& access,
                                                            const IdPattern& pattern) {
  if (access.prefix == 0) return {0, access.index->table->items()};
  context_.Tick(64);
  const Dataset::PooledCursor cursor(context_.dataset(), *access.index);
  Row key{};
  for (size_t c = 0; c < access.prefix; ++c) key[c] = pattern[access.index->order->positions[c]].id;
  cursor->Seek(key);
  const uint64_t begin = cursor->ordinal();
  ++key[access.prefix - 1];
  cursor->Seek(key);
  return {begin, cursor->ordinal()};
}

double CardinalityEstimator::EstimateDistinct(Id predicate, TermPosition position, double rows) {
  const AccessPath access = ChooseAccessPath(context_.dataset(), 1 << kPredicate, position);
  if (rows == 0 || access.prefix != 1 || access.index->order->positions[1] != position) {
    return rows / 2 + 1;
  }
  const auto [begin, end] = RangeOf(access, WithPredicate(predicate));
  const Dataset::PooledCursor cursor(context_.dataset(), *access.index);
  const uint64_t samples = end - begin > kRowsPerBlock ? kSamples : 1;
  double changes = 0;
  double seen = 0;
  for (uint64_t sample = 0; sample < samples; ++sample) {
    const uint64_t at = begin + (end - begin) / samples * sample;
    cursor->SeekOrdinal(at);
    const RowSpan block = cursor->Peek(RowCursor::kMaxPeek);
    const size_t count = std::min<uint64_t>(block.size, end - at);
    for (size_t i = 1; i < count; ++i) {
      changes += block.column[1][i] != block.column[1][i - 1] ? 1 : 0;
    }
    seen += static_cast<double>(count);
  }
  return changes == 0 ? std::min(rows, 4.0) : 1 + rows * changes / seen;
}

const PatternEstimate& CardinalityEstimator::EstimatePredicate(Id predicate) {
  const auto [entry, added] = predicates_.try_emplace(predicate);
  PatternEstimate& estimate = entry->second;
  if (!added) return estimate;
  const AccessPath access = ChooseAccessPath(context_.dataset(), 1 << kPredicate, kSubject);
  const auto [begin, end] = RangeOf(access, WithPredicate(predicate));
  estimate.rows = estimate.range_rows = static_cast<double>(end - begin);
  for (const TermPosition position : {kSubject, kObject}) {
    estimate.distinct[position] = EstimateDistinct(predicate, position, estimate.rows);
  }
  return estimate;
}

std::optional<uint64_t> CardinalityEstimator::Count(const IdPattern& pattern) {
  PositionSet known;
  for (const TermPosition position : {kSubject, kPredicate, kObject}) {
    known[position] = pattern[position].is_constant();
  }
  const AccessPath access = ChooseAccessPath(context_.dataset(), known, kSubject);
  if (access.each_predicate || access.prefix != known.count()) return std::nullopt;
  const auto [begin, end] = RangeOf(access, pattern);
  return end - begin;
}

PatternEstimate CardinalityEstimator::Estimate(const IdPattern& pattern) {
  PositionSet known;
  for (size_t position = 0; position < pattern.size(); ++position) {
    known[position] = pattern[position].is_constant();
    if (known[position] && pattern[position].id >= kQueryIds) return {};
  }
  const auto all = static_cast<double>(context_.dataset().indexes()[0].table->items());
  PatternEstimate estimate =
      known[kPredicate]
          ? EstimatePredicate(pattern[kPredicate].id)
          : PatternEstimate{all, all, {all / kAssumedDegree + 1, std::cbrt(all) + 1, all / 4 + 1}};
  const AccessPath access = ChooseAccessPath(context_.dataset(), known, kSubject);
  if (access.each_predicate) {
    estimate.rows = known[kSubject] ? std::min(all, kAssumedDegree) : std::sqrt(all);
  } else if (access.prefix > 1 || !known[kPredicate]) {
    const auto [begin, end] = RangeOf(access, pattern);
    estimate.rows = static_cast<double>(end - begin);
  }
  return estimate;
}

}  // namespace ingot::sparql
