#include "loader/infer/fact_store.h"

namespace ingot::infer {

FactStore::FactStore(FileSystem& files, const Facts& facts, uint64_t cache_bytes)
    : first_new(facts.first_new) {
  uint64_t rows = 1;
  for (const FactSet& set : facts.sets) rows += 2 * set.pso.items();
  const auto open = [&](const Table& table) {
    // Half of the cache is divided evenly among the tables, and half in proportion to their sizes.
    const double fraction = 0.25 / static_cast<double>(facts.sets.size()) +
                            0.5 * static_cast<double>(table.items()) / static_cast<double>(rows);
    return CachedRows(readers_.emplace_back(files, table),
                      static_cast<uint64_t>(fraction * static_cast<double>(cache_bytes)));
  };
  for (const FactSet& set : facts.sets) sets.push_back({open(set.pso), open(set.pos)});
}

std::span<FactStore::CachedSet> FactStore::Select(Age age) {
  const std::span<CachedSet> all(sets);
  return age == Age::kAny ? all : age == Age::kOld ? all.first(first_new) : all.subspan(first_new);
}

uint64_t FactStore::Count(Age age, Order order, const Row& from, const Row& to) {
  uint64_t count = 0;
  for (CachedSet& set : Select(age)) {
    CachedRows::Cursor cursor(set[order]);
    cursor.Seek(from);
    if (cursor.AtEnd()) continue;
    const uint64_t begin = cursor.ordinal();
    cursor.SkipTo(to);
    count += cursor.ordinal() - begin;
  }
  return count;
}

void FactStore::RemoveKnown(Rows& facts) {
  for (CachedSet& set : sets) {
    const RowSpan rows = facts.span();
    if (rows.empty()) return;
    const auto key = [&](size_t i) {
      return Row{rows.column[0][i], rows.column[1][i], rows.column[2][i], 0};
    };
    CachedRows::Cursor cursor(set[kPso]);
    cursor.Seek(key(0));
    if (cursor.AtEnd() || key(rows.size - 1) < Row{cursor.rows()[0][0], cursor.rows()[0][1]})
      continue;
    facts.Resize(0);
    size_t i = 0;
    for (; i < rows.size; ++i) {
      cursor.SkipTo(key(i));
      if (cursor.AtEnd()) break;
      if (!SameFact(cursor.rows()[0], key(i))) facts.Add(rows[i]);
    }
    facts.Add(rows.From(i));
  }
}

}  // namespace ingot::infer
