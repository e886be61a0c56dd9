#pragma once

// Reads the owl:sameAs equivalence classes of an image (docs/format.md, "Inference").

#include <functional>
#include <vector>

#include "format/image/cached_rows.h"
#include "format/image/image.h"

namespace ingot {

// The lowest id of a class is its representative, and the others are aliases. A stored triple that
// has only representatives implies its copies: the triples with any members of the same classes.
// Lookups throw DamageError. Not thread-safe, but re-entrant.
class SameAsClasses {
 public:
  // The dictionary ids that this class needs. Several instances can share one lookup.
  struct Ids {
    Id same_as;
    Id first_iri;
    Id first_blank_node;
  };
  static Ids LookUp(Dictionary dictionary);

  // Requires: HasAliases is true for the settings of `image`, and `image` outlives this object.
  SameAsClasses(const Image& image, const Ids& ids, uint64_t cache_bytes);
  SameAsClasses(const SameAsClasses&) = delete;

  // Returns `id` itself if it is not an alias, even if it is not an id of the image.
  Id Representative(Id id);
  bool HasOnlyRepresentatives(const IdStatement& triple);

  // Calls `visit` with `representative` and each of its aliases. If `visit` returns false, stops
  // and returns false.
  bool ForEachMember(Id representative, const std::function<bool(Id)>& visit);
  bool CanBePredicate(Id id) const { return id < ids_.first_blank_node; }
  // Whether the image stores `triple` in any graph.
  bool IsStored(const IdStatement& triple);

 private:
  struct CacheEntry {
    Id id = 0;
    Id representative = 0;
  };

  CachedRows pso_;
  CachedRows pos_;
  CachedRows::Cursor links_{pso_};
  Ids ids_;
  std::vector<CacheEntry> cache_;
};

}  // namespace ingot
