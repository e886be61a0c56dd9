#pragma once

// The equivalence classes of owl:sameAs, as a union-find structure over ids.

#include <cstddef>
#include <cstdint>

#include "base/hash_table.h"
#include "base/pages.h"
#include "loader/infer/facts.h"

namespace ingot::infer {

// The representative of a class is the member that will have the lowest id in the image. The other
// members are its aliases, and only they are stored. The const members are thread-safe.
class Aliases {
 public:
  // The peak memory for each alias, which is reached while the table grows.
  static constexpr uint64_t kBytesPerAlias = 96;

  size_t size() const { return links_.size(); }
  bool empty() const { return size() == 0; }

  // Merges the classes of `a` and `b`. Returns the id that became an alias, or 0 if both were in
  // one class already. `first_after_nodes` is the field of Facts with that name.
  Id Union(Id a, Id b, Id first_after_nodes);
  // Requires: the two ids differ, and neither is an alias yet.
  void Add(Id alias, Id representative);
  // Returns the representative of `id`, and compresses the path to it.
  Id Find(Id id);
  // Like Find, but const. Requires: Add was given each alias with its final representative.
  Id Representative(Id id) const {
    const Link& link = links_.Find(id);
    return link.empty() ? id : link.parent;
  }
  // Whether any term of `fact` is an alias.
  bool OccursIn(const Row& fact) const {
    return (links_.Find(fact[0] & kIdMask).id | links_.Find(fact[1]).id |
            links_.Find(fact[2]).id) != 0;
  }

  // Calls `visit(alias, representative)` for each alias, in an unspecified order.
  template <class Visit>
  void ForEach(Visit visit) {
    links_.ForEach([&](const Link& link) { visit(link.id, Find(link.id)); });
  }

 private:
  struct Link {
    Id id;
    Id parent;

    bool empty() const { return id == 0; }
    Id key() const { return id; }
    static size_t Hash(Id id, int bits) {
      // The hash depends on the capacity. Otherwise, ids that arrive in the slot order of a larger
      // table would form long probe sequences.
      const uint64_t mixed = (id + (uint64_t{1} << bits)) * 0x9e3779b97f4a7c15;
      return (mixed ^ mixed >> 32) * 0xd6e8feb86659fd93 >> (64 - bits);
    }
  };
  static constexpr size_t kInitialSlots = 256;

  HashTable<Link, PageArray<Link>> links_{PageArray<Link>(kInitialSlots)};
};

}  // namespace ingot::infer
