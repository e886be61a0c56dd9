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
      same_as_(ids.same_as),
      first_iri_(ids.first_iri),
      first_blank_node_(ids.first_blank_node),
      cache_(kCacheEntries) {}

const SameAsClasses::CacheEntry& SameAsClasses::Resolve(Id id) {
  CacheEntry& entry = cache_[id % kCacheEntries];
  if (entry.id == id) return entry;
  Id representative = id;
  if (id >= first_iri_) {
    links_.Seek({same_as_, id, first_iri_});
    const Row link = links_.AtEnd() ? Row() : links_.rows()[0];
    if (link[0] == same_as_ && link[1] == id) representative = std::min(id, link[2]);
  }
  return entry = {id, representative};
}

bool SameAsClasses::HasOnlyRepresentatives(const IdStatement& triple) {
  return std::all_of(triple.begin(), triple.begin() + kGraph,
                     [&](Id id) { return Representative(id) == id; });
}

bool SameAsClasses::ForEachMember(Id representative, const std::function<bool(Id)>& visit) {
  if (!visit(representative)) return false;
  if (representative < first_iri_) return true;
  CachedRows::Cursor cursor(pos_);
  for (cursor.Seek({same_as_, representative, representative + 1}); !cursor.AtEnd();) {
    const Row link = cursor.rows()[0];
    if (link[0] != same_as_ || link[1] != representative) break;
    if (!visit(link[2])) return false;
    cursor.SkipTo({same_as_, representative, link[2] + 1});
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
