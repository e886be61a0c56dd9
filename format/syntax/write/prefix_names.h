#pragma once

// Chooses prefix names for namespaces: the customary name, or one that is derived from the IRI.

#include <set>
#include <span>
#include <string>
#include <string_view>

namespace ingot {

struct CustomaryPrefix {
  std::string_view name;
  std::string_view iri;
};

// Returns the well-known namespaces. A name or a namespace may be listed twice, and the earlier
// entry is preferred.
std::span<const CustomaryPrefix> CustomaryPrefixes();

// Returns `iri` up to its last '#', '/' or ':'. Returns an empty view if that is only a scheme, or
// if Turtle could not write the rest after a prefix.
std::string_view NamespaceOf(std::string_view iri);

// Returns a name that is valid in every syntax, is not in `taken`, and is not the customary name of
// another namespace.
std::string NewPrefixName(std::string_view namespace_iri, const std::set<std::string>& taken);

}  // namespace ingot
