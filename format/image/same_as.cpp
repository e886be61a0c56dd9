#include "format/image/same_as.h"

#include <algorithm>

#include "base/error.h"
#include "format/rdf/vocabulary.h"

namespace ingot {
namespace {

constexpr size_t kRecentNames = 4096;

const TableReader& RequiredIndex(const Image& image, std::string_view name) {
  if (const TableReader* const table = image.Find(name)) return *table;
  throw Error(image.path() + ": damaged: it has no index " + std::string(name));
}

}  // namespace

SameAs::SameAs(const Image& image, uint64_t cache_bytes)
    : pso_(RequiredIndex(image, "pso"), cache_bytes / 2),
      pos_(RequiredIndex(image, "pos"), cache_bytes / 2),
      recent_(kRecentNames) {
  Dictionary dictionary(image);
  // Triple terms start with "<<", and an IRI with a letter.
  first_iri_ = dictionary.LowerBound("<=");
  same_as_ = dictionary.Find(owl::kSameAs).value_or(0);
  first_blank_node_ = dictionary.LowerBound("_");
}

const SameAs::Name& SameAs::Describe(Id id) {
  Name& name = recent_[id % kRecentNames];
  if (name.id == id) return name;
  Id least = id;
  if (id >= first_iri_) {
    links_.Seek({same_as_, id, first_iri_});
    const Row link = links_.AtEnd() ? Row() : links_.rows()[0];
    if (link[0] == same_as_ && link[1] == id) least = std::min(id, link[2]);
  }
  return name = {id, least};
}

bool SameAs::HasOnlyRepresentatives(const IdStatement& triple) {
  return std::all_of(triple.begin(), triple.begin() + kGraph,
                     [&](Id id) { return Representative(id) == id; });
}

bool SameAs::ForEachName(Id representative, const std::function<bool(Id)>& visit) {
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

bool SameAs::IsStored(const IdStatement& triple) {
  const Row key{triple[kPredicate], triple[kSubject], triple[kObject]};
  CachedRows::Cursor cursor(pso_);
  cursor.Seek(key);
  return !cursor.AtEnd() && std::equal(key.begin(), key.end() - 1, cursor.rows()[0].begin());
}

}  // namespace ingot
