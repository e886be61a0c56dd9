#pragma once

// Abbreviates IRIs for output, as prefixed names or as display labels.

#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "format/syntax/write/prefix_table.h"

namespace ingot::analysis {

// Returns an IRI without its angle brackets, and any other term unchanged.
std::string_view WithoutBrackets(std::string_view term);

// The abbreviations for the terms of one document.
class TermNames {
 public:
  // Prefixes are taken in this order: `fixed`, the image's, well-known ones, and generated ones for
  // the most frequent remaining namespaces of `terms`. Requires: the terms outlive this object.
  TermNames(const std::vector<Prefix>& fixed,
            const std::map<std::string, std::string>& image_prefixes,
            std::vector<std::string_view> terms);

  // The prefixes that the document must declare: `fixed`, and those that `terms` use.
  const std::vector<Prefix>& prefixes() const { return used_; }

  // Returns `term` in the syntax that Turtle, SPARQL and ShEx share, using prefixes().
  std::string Serialize(std::string_view term) const;
  // Returns an unescaped display label: the local name if it is unique, or else Serialize(term).
  std::string Label(std::string_view term) const;

 private:
  std::vector<Prefix> used_;
  PrefixTable namespaces_;
  std::vector<std::string_view> ambiguous_;
};

// Returns the conventional prefixes for names such as "rdf" and "xsd". Requires: all are known.
std::vector<Prefix> WellKnownPrefixes(const std::vector<std::string_view>& names);

}  // namespace ingot::analysis
