#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "format/syntax/write/prefix_table.h"

namespace ingot::analysis {

// An IRI without its angle brackets, or any other term as it is.
std::string_view Bare(std::string_view term);

// Short names for the terms of one document.
class Names {
 public:
  // The prefixes are `fixed`, then the image's, then well-known ones, and then made-up ones for the
  // commonest other namespaces of `terms`. Requires: `terms` outlive this.
  Names(const std::vector<Prefix>& fixed, const std::map<std::string, std::string>& of_image,
        std::vector<std::string_view> terms);

  // `fixed`, and those that `terms` use.
  const std::vector<Prefix>& prefixes() const { return used_; }

  // As Turtle, SPARQL and ShEx spell it, given prefixes().
  std::string Spell(std::string_view term) const;
  // For people: the end of an IRI where no other of `terms` has the same. Not escaped.
  std::string Label(std::string_view term) const;

 private:
  std::vector<Prefix> used_;
  PrefixTable namespaces_;
  std::vector<std::string_view> ambiguous_;
};

// "rdf", "rdfs", "xsd", "owl" and others. Requires: all are known.
std::vector<Prefix> WellKnown(const std::vector<std::string_view>& names);

}  // namespace ingot::analysis
