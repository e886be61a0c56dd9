#include "loader/infer/aliases.h"

#include <utility>

namespace ingot::infer {

Id Aliases::Union(Id a, Id b, Id first_after_nodes) {
  a = Find(a);
  b = Find(b);
  if (a == b) return 0;
  const auto image_order = [&](Id id) {
    return std::pair(id >= first_after_nodes && id < kNewNode, id);
  };
  if (image_order(a) < image_order(b)) std::swap(a, b);
  Add(a, b);
  return a;
}

void Aliases::Add(Id alias, Id representative) {
  if (!links_.HasRoomFor(1)) links_.Rehash(PageArray<Link>(2 * links_.capacity()));
  links_.Insert({alias, representative});
}

Id Aliases::Find(Id id) {
  for (Link* link = &links_.Find(id); !link->empty(); link = &links_.Find(id)) {
    if (const Link& next = links_.Find(link->parent); !next.empty()) link->parent = next.parent;
    id = link->parent;
  }
  return id;
}

}  // namespace ingot::infer
