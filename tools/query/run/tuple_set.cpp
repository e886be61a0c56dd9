#include "tools/query/run/tuple_set.h"

#include <algorithm>

namespace ingot::sparql {

void TupleSet::Grow() {
  const size_t count = size();
  const size_t capacity = std::max<size_t>(2 * table_.capacity(), 16);
  // The slots are rebuilt from the tuples, so the old array can be released first.
  table_.Reset(Vector<Entry>(tuples_.get_allocator()));
  table_.Reset(Vector<Entry>(capacity, tuples_.get_allocator()));
  for (size_t number = 0; number < count; ++number) {
    uint64_t hash = 0;
    for (size_t i = 0; i < columns_.size(); ++i) hash = Mix(hash, (*this)[number][i]);
    hash = Scramble(hash);
    table_.Fill(table_.Probe(hash, [](Entry) { return false; }), Entry::Of(hash, number));
  }
}

void TupleSet::Clear() {
  Free(tuples_);
  table_.Reset(Vector<Entry>(tuples_.get_allocator()));
}

}  // namespace ingot::sparql
