#pragma once

// Indexes the statements of an R2RML document, so that the mapping can be read node by node.

#include <map>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "format/rdf/statement.h"
#include "format/syntax/common/diagnostic.h"

namespace ingot::mapping {

// Retains only the statements with R2RML properties, which callers name without the namespace.
// The accessors throw InvalidInputError if the mapping violates their condition.
class MappingGraph {
 public:
  void Add(const Statement& statement);

  // The nodes that are triples maps, in document order.
  const std::vector<std::string>& triples_maps() const { return triples_maps_; }

  // Returns the distinct values of a property, in document order.
  std::vector<std::string> All(const std::string& node, std::string_view property) const;
  // Returns the only value, or an empty string if there is none. Rejects more than one.
  std::string Optional(const std::string& node, std::string_view property) const;
  std::string Required(const std::string& node, std::string_view property) const;
  // Returns the lexical form of a required literal.
  std::string Text(const std::string& node, std::string_view property) const;

  // Rejects all other properties, which are probably misspelled or misplaced. `what` describes the
  // node for the message, as in "a subject map".
  void AllowOnly(const std::string& node, std::string_view what,
                 std::initializer_list<std::string_view> properties) const;

 private:
  std::map<std::string, std::vector<std::pair<std::string, std::string>>> properties_;
  std::vector<std::string> triples_maps_;
  std::set<std::string> known_maps_;
};

}  // namespace ingot::mapping
