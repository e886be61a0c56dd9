#pragma once

#include <cstdint>
#include <functional>

#include "base/bytes.h"
#include "base/pages.h"
#include "format/image/index_order.h"

namespace ingot {

// How the ids of one dictionary become those of another.
struct IdChange {
  using Take = std::function<void(Id old_id, Id new_id)>;

  uint64_t old_terms = 0;
  uint64_t new_terms = 0;
  // Whether the new ids rise with the old ones, so that sorted rows stay sorted.
  bool keeps_order = true;
  // Calls `take` for each old id that is still used, in rising order.
  std::function<void(const Take& take)> read;
};

// The new ids for a range of old ones, in memory. Neighbours mostly move by about the same
// distance, so only the differences are kept: an id takes two bits, or a byte more where new terms
// came between. That also keeps much of the map in the cache. Immutable.
class IdMap {
 public:
  // Takes the old ids from `first` up to `end`, or as many of them as fit in `max_bytes`, but some.
  // kDefaultGraph is among the old ids, and stays.
  IdMap(const IdChange& change, Id first, Id end, uint64_t max_bytes);

  Id first() const { return first_; }
  Id end() const { return end_; }
  uint64_t bytes() const { return groups_size_ * sizeof(Group) + differences_size_; }

  // Requires: `id` is within the range. Means nothing for an id that is no longer used.
  Id operator[](Id id) const {
    const Group group = groups_[(id - first_) / kGroupIds];
    const uint64_t width = group.place_and_width & 0xff;
    const char* const difference =
        differences_.data() + (group.place_and_width >> 8) + (id - first_) % kGroupIds * width;
    return id + group.least_distance +
           (LoadAs<uint64_t>(difference) & ~(~uint64_t{0} << 8 * width));
  }

 private:
  static constexpr uint64_t kGroupIds = 64;

  struct Group {
    uint64_t least_distance;   // Modulo 2^64.
    uint64_t place_and_width;  // Where its differences start, above the bytes that each takes.
  };
  struct OpenGroup;

  // False if there was no room for it.
  bool Add(const OpenGroup& group, uint64_t max_bytes);

  Id first_;
  Id end_;
  PageArray<Group> groups_;
  uint64_t groups_size_ = 0;
  Pages differences_;
  uint64_t differences_size_ = 0;
};

}  // namespace ingot
