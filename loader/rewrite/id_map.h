#pragma once

// Mappings from the ids of one dictionary to those of another.

#include <cstdint>
#include <functional>

#include "base/bytes.h"
#include "base/pages.h"
#include "format/image/index_order.h"

namespace ingot {

// Describes a mapping from old ids to new ids as a stream of pairs, which can be read repeatedly.
struct IdRemapping {
  using Visitor = std::function<void(Id old_id, Id new_id)>;

  uint64_t old_terms = 0;
  uint64_t new_terms = 0;
  // Whether the mapping is monotonic, so that sorted rows stay sorted.
  bool preserves_order = true;
  // Calls `visit` for each old id that is still in use, in ascending order.
  std::function<void(const Visitor& visit)> for_each_pair;
};

// A compressed lookup table for one range of an IdRemapping. Neighbouring ids usually move by about
// the same distance, so each group of ids stores its minimum distance and the differences from it.
// An id takes two bits, or a byte more where terms were inserted, so much of the table stays in the
// CPU cache. Immutable.
class IdMap {
 public:
  // Covers the old ids in [first, end), or as many as fit in `max_bytes`, but at least one group.
  // kDefaultGraph counts as an old id, and maps to itself.
  IdMap(const IdRemapping& remapping, Id first, Id end, uint64_t max_bytes);

  Id first() const { return first_; }
  Id end() const { return end_; }
  uint64_t bytes() const { return groups_size_ * sizeof(Group) + differences_size_; }

  // Requires: `id` is in the range. The result is arbitrary for an id that is no longer in use.
  Id operator[](Id id) const {
    const Group group = groups_[(id - first_) / kGroupIds];
    const uint64_t width = group.offset_and_width & 0xff;
    const char* const difference =
        differences_.data() + (group.offset_and_width >> 8) + (id - first_) % kGroupIds * width;
    return id + group.min_distance + (LoadAs<uint64_t>(difference) & ~(~uint64_t{0} << 8 * width));
  }

 private:
  static constexpr uint64_t kGroupIds = 64;

  struct Group {
    uint64_t min_distance;      // Modulo 2^64.
    uint64_t offset_and_width;  // The offset of the differences; the low byte is their width.
  };
  struct PendingGroup;

  // Returns false if the group does not fit.
  bool Add(const PendingGroup& group, uint64_t max_bytes);

  Id first_;
  Id end_;
  PageArray<Group> groups_;
  uint64_t groups_size_ = 0;
  Pages differences_;
  uint64_t differences_size_ = 0;
};

}  // namespace ingot
