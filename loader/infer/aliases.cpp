#include "loader/infer/aliases.h"

#include <utility>

namespace ingot::infer {

Id Aliases::Join(Id a, Id b, Id first_after_nodes) {
  a = Find(a);
  b = Find(b);
  if (a == b) return 0;
  const auto rank = [&](Id id) { return std::pair(id >= first_after_nodes && id < kNewNode, id); };
  if (rank(a) < rank(b)) std::swap(a, b);
  Add(a, b);
  return a;
}

void Aliases::Add(Id alias, Id representative) {
  if (2 * ++size_ > links_.size()) Grow();
  LinkOf(alias) = {alias, representative};
}

Id Aliases::Find(Id id) {
  for (Link* link = &LinkOf(id); link->id != 0; link = &LinkOf(id)) {
    if (const Link& above = LinkOf(link->parent); above.id != 0) link->parent = above.parent;
    id = link->parent;
  }
  return id;
}

void Aliases::Grow() {
  const PageArray<Link> old = std::exchange(links_, PageArray<Link>(size_t{1} << ++bits_));
  for (size_t i = 0; i < old.size(); ++i) {
    if (old[i].id != 0) LinkOf(old[i].id) = old[i];
  }
}

}  // namespace ingot::infer
