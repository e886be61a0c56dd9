#include "sortmerge/sort_keys.h"

#include <hwy/contrib/sort/vqsort.h>

namespace ingot {

struct KeySorter::Impl {
  hwy::Sorter sorter;
};

KeySorter::KeySorter() : impl_(std::make_unique<Impl>()) {}

KeySorter::~KeySorter() = default;

void KeySorter::Sort(std::span<uint64_t> keys) const {
  if (keys.size() > 1) impl_->sorter(keys.data(), keys.size(), hwy::SortAscending());
}

void KeySorter::Sort(std::span<Uint128> keys) const {
  if (keys.size() < 2) return;
  impl_->sorter(reinterpret_cast<hwy::uint128_t*>(keys.data()), keys.size(), hwy::SortAscending());
}

}  // namespace ingot
