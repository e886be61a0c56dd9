#include "loader/rewrite/id_map.h"

#include <algorithm>
#include <array>
#include <bit>

namespace ingot {

struct IdMap::PendingGroup {
  void Set(uint64_t index, Id old_id, Id new_id) {
    const auto distance = static_cast<int64_t>(new_id - old_id);
    distances[index] = distance;
    min_distance = std::min(min_distance, distance);
    max_distance = std::max(max_distance, distance);
  }
  void Clear() {
    min_distance = INT64_MAX;
    max_distance = INT64_MIN;
  }

  std::array<int64_t, kGroupIds> distances{};
  int64_t min_distance = INT64_MAX;
  int64_t max_distance = INT64_MIN;
};

IdMap::IdMap(const IdRemapping& remapping, Id first, Id end, uint64_t max_bytes)
    : first_(first),
      end_(end),
      groups_(std::min((end - first) / kGroupIds, max_bytes / sizeof(Group)) + 1, false),
      differences_(std::min((end - first) * sizeof(Id), max_bytes) + (kGroupIds + 1) * sizeof(Id),
                   false) {
  PendingGroup group;
  const auto flush_groups_below = [&](uint64_t count) {
    for (; groups_size_ < count; group.Clear()) {
      if (Add(group, max_bytes)) continue;
      end_ = first_ + groups_size_ * kGroupIds;
      return false;
    }
    return true;
  };
  const auto add_pair = [&](Id old_id, Id new_id) {
    if (old_id < first_ || old_id >= end_) return;
    if (!flush_groups_below((old_id - first_) / kGroupIds)) return;
    group.Set((old_id - first_) % kGroupIds, old_id, new_id);
  };
  add_pair(kDefaultGraph, kDefaultGraph);
  remapping.for_each_pair(add_pair);
  flush_groups_below((end_ - first_ + kGroupIds - 1) / kGroupIds);
}

bool IdMap::Add(const PendingGroup& group, uint64_t max_bytes) {
  const auto min_distance = static_cast<uint64_t>(group.min_distance);
  const uint64_t spread = group.min_distance < group.max_distance
                              ? static_cast<uint64_t>(group.max_distance) - min_distance
                              : 0;
  const uint64_t width = static_cast<uint64_t>(64 - std::countl_zero(spread) + 7) / 8;
  CHECK(width < sizeof(Id));
  if (groups_size_ > 0 && bytes() + sizeof(Group) + kGroupIds * width > max_bytes) return false;
  groups_[groups_size_++] = {min_distance, differences_size_ << 8 | width};
  for (uint64_t i = 0; i < kGroupIds && width > 0; ++i, differences_size_ += width) {
    StoreAs(differences_.data() + differences_size_,
            static_cast<uint64_t>(group.distances[i]) - min_distance);
  }
  return true;
}

}  // namespace ingot
