#pragma once

#include <vector>

#include "base/pages.h"
#include "loader/infer/facts.h"

namespace ingot::infer {

// Classes of ids that are the same, each represented by the one that will be least in the image.
// The others are its aliases. The const members are thread-safe.
class Aliases {
 public:
  // At most, while it grows.
  static constexpr uint64_t kBytesPerAlias = 96;

  size_t size() const { return size_; }
  bool empty() const { return size_ == 0; }

  // Returns the id that this made an alias, or 0 if the two were the same already.
  // `first_after_nodes` is that of Facts.
  Id Join(Id a, Id b, Id first_after_nodes);
  // Requires: neither is an alias yet, and they differ.
  void Add(Id alias, Id representative);
  // Shortens the ways that it follows.
  Id Find(Id id);
  // Requires: Add was given each alias with its final representative.
  Id Representative(Id id) const {
    const Link& link = LinkOf(id);
    return link.id == 0 ? id : link.parent;
  }
  bool IsIn(const Row& fact) const {
    return (LinkOf(fact[0] & kIdMask).id | LinkOf(fact[1]).id | LinkOf(fact[2]).id) != 0;
  }

  // Calls `visit(alias, representative)` for each, in no order.
  template <class Visit>
  void ForEach(Visit visit) {
    for (size_t i = 0; i < links_.size(); ++i) {
      if (links_[i].id != 0) visit(links_[i].id, Find(links_[i].id));
    }
  }

 private:
  struct Link {
    Id id;
    Id parent;
  };
  static constexpr int kFirstBits = 8;

  // The link of `id`, or the empty one where it would go.
  Link& LinkOf(Id id) const {
    const size_t mask = links_.size() - 1;
    // Each size has its own hash, or ids that come in the order of a larger table would pile up.
    const uint64_t mixed = (id + links_.size()) * 0x9e3779b97f4a7c15;
    for (size_t at = (mixed ^ mixed >> 32) * 0xd6e8feb86659fd93 >> (64 - bits_);;
         at = (at + 1) & mask) {
      if (links_[at].id == id || links_[at].id == 0) return links_[at];
    }
  }
  void Grow();

  int bits_ = kFirstBits;
  PageArray<Link> links_{size_t{1} << kFirstBits};
  size_t size_ = 0;
};

}  // namespace ingot::infer
