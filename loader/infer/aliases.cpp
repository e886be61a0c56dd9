#include "loader/infer/aliases.h"

#include <algorithm>

namespace ingot::infer {

Id Aliases::Join(Id a, Id b) {
  a = Find(a);
  b = Find(b);
  if (a == b) return 0;
  if (2 * ++size_ > links_.size()) Grow();
  const Id alias = std::max(a, b);
  LinkOf(alias) = {alias, std::min(a, b)};
  return alias;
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
