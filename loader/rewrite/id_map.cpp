#include "loader/rewrite/id_map.h"

#include <algorithm>
#include <array>
#include <bit>

namespace ingot {

struct IdMap::OpenGroup {
  void Set(uint64_t index, Id old_id, Id new_id) {
    const auto distance = static_cast<int64_t>(new_id - old_id);
    distances[index] = distance;
    least = std::min(least, distance);
    greatest = std::max(greatest, distance);
  }
  void Clear() {
    least = INT64_MAX;
    greatest = INT64_MIN;
  }

  std::array<int64_t, kGroupIds> distances{};
  int64_t least = INT64_MAX;
  int64_t greatest = INT64_MIN;
};

IdMap::IdMap(const IdChange& change, Id first, Id end, uint64_t max_bytes)
    : first_(first),
      end_(end),
      groups_(std::min((end - first) / kGroupIds, max_bytes / sizeof(Group)) + 1, false),
      differences_(std::min((end - first) * sizeof(Id), max_bytes) + (kGroupIds + 1) * sizeof(Id),
                   false) {
  OpenGroup group;
  const auto close_groups_below = [&](uint64_t count) {
    for (; groups_size_ < count; group.Clear()) {
      if (Add(group, max_bytes)) continue;
      end_ = first_ + groups_size_ * kGroupIds;
      return false;
    }
    return true;
  };
  const auto take = [&](Id old_id, Id new_id) {
    if (old_id < first_ || old_id >= end_) return;
    if (!close_groups_below((old_id - first_) / kGroupIds)) return;
    group.Set((old_id - first_) % kGroupIds, old_id, new_id);
  };
  take(kDefaultGraph, kDefaultGraph);
  change.read(take);
  close_groups_below((end_ - first_ + kGroupIds - 1) / kGroupIds);
}

bool IdMap::Add(const OpenGroup& group, uint64_t max_bytes) {
  const auto least = static_cast<uint64_t>(group.least);
  const uint64_t spread =
      group.least < group.greatest ? static_cast<uint64_t>(group.greatest) - least : 0;
  const uint64_t width = static_cast<uint64_t>(64 - std::countl_zero(spread) + 7) / 8;
  CHECK(width < sizeof(Id));
  if (groups_size_ > 0 && bytes() + sizeof(Group) + kGroupIds * width > max_bytes) return false;
  groups_[groups_size_++] = {least, differences_size_ << 8 | width};
  for (uint64_t i = 0; i < kGroupIds && width > 0; ++i, differences_size_ += width) {
    StoreAs(differences_.data() + differences_size_,
            static_cast<uint64_t>(group.distances[i]) - least);
  }
  return true;
}

}  // namespace ingot
