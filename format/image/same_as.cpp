#include "format/image/same_as.h"

#include <algorithm>

#include "base/error.h"
#include "format/rdf/vocabulary.h"

namespace ingot {
namespace {

constexpr size_t kCacheEntries = 4096;

const TableReader& RequiredIndex(const Image& image, std::string_view name) {
  if (const TableReader* const table = image.Find(name)) return *table;
  throw Error(image.path() + ": damaged: it has no index " + std::string(name));
}

}  // namespace

SameAsClasses::Ids SameAsClasses::LookUp(Dictionary dictionary) {
  // Triple terms start with "<<" and IRIs with "<" and a letter, so "<=" sorts between them.
  return {.same_as = dictionary.Find(owl::kSameAs).value_or(0),
          .first_iri = dictionary.LowerBound("<="),
          .first_blank_node = dictionary.LowerBound("_")};
}

SameAsClasses::SameAsClasses(const Image& image, const Ids& ids, uint64_t cache_bytes)
    : pso_(RequiredIndex(image, "pso"), cache_bytes / 2),
      pos_(RequiredIndex(image, "pos"), cache_bytes / 2),
      ids_(ids),
      cache_(kCacheEntries) {}

Id SameAsClasses::Representative(Id id) {
  CacheEntry& entry = cache_[id % kCacheEntries];
  if (entry.id == id) return entry.representative;
  Id representative = id;
  if (id >= ids_.first_iri) {
    links_.Seek({ids_.same_as, id, ids_.first_iri});
    const Row link = links_.AtEnd() ? Row() : links_.rows()[0];
    if (link[0] == ids_.same_as && link[1] == id) representative = std::min(id, link[2]);
  }
  entry = {id, representative};
  return representative;
}

bool SameAsClasses::HasOnlyRepresentatives(const IdStatement& triple) {
  return std::all_of(triple.begin(), triple.begin() + kGraph,
                     [&](Id id) { return Representative(id) == id; });
}

bool SameAsClasses::ForEachMember(Id representative, const std::function<bool(Id)>& visit) {
  if (!visit(representative)) return false;
  if (representative < ids_.first_iri) return true;
  CachedRows::Cursor cursor(pos_);
  for (cursor.Seek({ids_.same_as, representative, representative + 1}); !cursor.AtEnd();) {
    const Row link = cursor.rows()[0];
    if (link[0] != ids_.same_as || link[1] != representative) break;
    if (!visit(link[2])) return false;
    cursor.SkipTo({ids_.same_as, representative, link[2] + 1});
  }
  return true;
}

bool SameAsClasses::IsStored(const IdStatement& triple) {
  const Row key{triple[kPredicate], triple[kSubject], triple[kObject]};
  CachedRows::Cursor cursor(pso_);
  cursor.Seek(key);
  return !cursor.AtEnd() && std::equal(key.begin(), key.end() - 1, cursor.rows()[0].begin());
}

}  // namespace ingot
