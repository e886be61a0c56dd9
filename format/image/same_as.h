#pragma once

#include <functional>
#include <vector>

#include "format/image/cached_rows.h"
#include "format/image/image.h"

namespace ingot {

// The names that owl:sameAs joins in an image (docs/format.md, "Inference"). Each class is
// represented by its least id. The triples that have only representatives stand for their *copies*,
// with any names of the same classes. Throws DamageError. Not thread-safe, but re-entrant.
class SameAs {
 public:
  // What it needs to know of the dictionary. Several instances can share one lookup.
  struct Ids {
    Id same_as;
    Id first_iri;
    Id first_blank_node;
  };
  static Ids LookUp(Dictionary dictionary);

  // Requires: HasAliases holds for the settings of `image`, which outlives this.
  SameAs(const Image& image, const Ids& ids, uint64_t cache_bytes);
  SameAs(const SameAs&) = delete;

  // Any other number stands for itself.
  Id Representative(Id id) { return Describe(id).representative; }
  bool HasOnlyRepresentatives(const IdStatement& triple);

  // Calls `visit` with `representative` and its aliases, until that returns false. False if it did.
  bool ForEachName(Id representative, const std::function<bool(Id)>& visit);
  bool CanBePredicate(Id id) const { return id < first_blank_node_; }
  // In any graph.
  bool IsStored(const IdStatement& triple);

 private:
  struct Name {
    Id id = 0;
    Id representative = 0;
  };

  const Name& Describe(Id id);

  CachedRows pso_;
  CachedRows pos_;
  CachedRows::Cursor links_{pso_};
  Id same_as_;
  Id first_iri_;
  Id first_blank_node_;
  std::vector<Name> recent_;
};

}  // namespace ingot
