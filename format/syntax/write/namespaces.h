#pragma once

#include <string_view>
#include <vector>

#include "format/rdf/statement.h"

namespace ingot {

// The prefixes that a document declares, searchable by IRI.
class Namespaces {
 public:
  // Keeps the first prefix of each name, among those with a valid IRI that are `usable`.
  Namespaces(const std::vector<Prefix>& prefixes, bool (*usable)(const Prefix&));

  // In the order in which they were given.
  const std::vector<Prefix>& declared() const { return declared_; }

  // The longest prefix of `iri` that leaves a rest which `is_local`, or null.
  template <typename IsLocal>
  const Prefix* Find(std::string_view iri, IsLocal is_local) const {
    for (size_t at = LastNotAfter(iri); at != kNone; at = sorted_[at].parent) {
      const Prefix& prefix = declared_[sorted_[at].index];
      if (iri.starts_with(prefix.iri) && is_local(iri.substr(prefix.iri.size()))) return &prefix;
    }
    return nullptr;
  }

 private:
  static constexpr size_t kNone = -1;

  // Every namespace that an IRI starts with is the last one that does not sort after the IRI, or
  // one that this namespace starts with in turn: its parent, or its parent's, and so on.
  struct Entry {
    size_t index;  // In `declared_`.
    size_t parent;
  };

  size_t LastNotAfter(std::string_view iri) const;

  std::vector<Prefix> declared_;
  std::vector<Entry> sorted_;
};

}  // namespace ingot
