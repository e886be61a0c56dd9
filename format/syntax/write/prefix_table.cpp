#include "format/syntax/write/prefix_table.h"

#include <algorithm>
#include <map>
#include <set>

#include "format/rdf/iri.h"
#include "format/rdf/utf8.h"

namespace ingot {

PrefixTable::PrefixTable(const std::vector<Prefix>& prefixes, bool (*usable)(const Prefix&)) {
  std::set<std::string_view> names;
  std::map<std::string_view, size_t> by_iri;
  for (const Prefix& prefix : prefixes) {
    const bool valid = IsAbsoluteIri(prefix.iri) && IsValidUtf8(prefix.iri) &&
                       FindForbiddenInIri(prefix.iri) == std::string_view::npos;
    if (!valid || !usable(prefix) || !names.insert(prefix.name).second) continue;
    by_iri.emplace(prefix.iri, declared_.size());
    declared_.push_back(prefix);
  }
  for (const auto& [iri, index] : by_iri) {
    size_t parent = sorted_.size() - 1;
    while (parent != kNone && !iri.starts_with(declared_[sorted_[parent].index].iri)) {
      parent = sorted_[parent].parent;
    }
    sorted_.push_back({index, parent});
  }
}

size_t PrefixTable::FindFloor(std::string_view iri) const {
  const auto after = std::partition_point(sorted_.begin(), sorted_.end(), [&](const Entry& entry) {
    return std::string_view(declared_[entry.index].iri) <= iri;
  });
  return static_cast<size_t>(after - sorted_.begin()) - 1;
}

}  // namespace ingot
