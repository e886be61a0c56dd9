#include "tools/query/run/tuple_set.h"

namespace ingot::sparql {

void TupleSet::Grow() {
  const size_t count = std::max<size_t>(2 * slots_.size(), 16);
  Free(slots_);
  slots_.resize(count);
  for (size_t number = 0; number < size_; ++number) {
    uint64_t hash = 0;
    for (size_t i = 0; i < columns_.size(); ++i) hash = Mix(hash, (*this)[number][i]);
    hash = Scramble(hash);
    size_t at = hash & (count - 1);
    while (slots_[at] != 0) at = (at + 1) & (count - 1);
    slots_[at] = (hash & ~kNumberMask) | (number + 1);
  }
}

void TupleSet::Clear() {
  Free(tuples_);
  Free(slots_);
  size_ = 0;
}

}  // namespace ingot::sparql
