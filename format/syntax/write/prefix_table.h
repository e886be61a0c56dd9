#pragma once

// Finds the prefix with which to abbreviate an IRI.

#include <string_view>
#include <vector>

#include "format/rdf/statement.h"

namespace ingot {

// The prefixes that a document declares, searchable by IRI.
class PrefixTable {
 public:
  // Retains the first prefix of each name among those that are `usable` and have a valid IRI.
  PrefixTable(const std::vector<Prefix>& prefixes, bool (*usable)(const Prefix&));

  // Returns the retained prefixes in their original order.
  const std::vector<Prefix>& declared() const { return declared_; }

  // Returns the longest prefix of `iri` whose remainder satisfies `is_local`, or null.
  template <typename IsLocal>
  const Prefix* Find(std::string_view iri, IsLocal is_local) const {
    for (size_t at = FindFloor(iri); at != kNone; at = sorted_[at].parent) {
      const Prefix& prefix = declared_[sorted_[at].index];
      if (iri.starts_with(prefix.iri) && is_local(iri.substr(prefix.iri.size()))) return &prefix;
    }
    return nullptr;
  }

 private:
  static constexpr size_t kNone = -1;

  // `parent` is the longest other namespace that is a prefix of this one. Every namespace that is a
  // prefix of an IRI is either the last entry that sorts at or before the IRI, or its ancestor.
  struct Entry {
    size_t index;  // An index into `declared_`.
    size_t parent;
  };

  size_t FindFloor(std::string_view iri) const;

  std::vector<Prefix> declared_;
  std::vector<Entry> sorted_;
};

}  // namespace ingot
