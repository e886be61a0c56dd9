#pragma once

#include <map>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "format/syntax/common/batch_builder.h"

namespace ingot::mapping {

// The statements of a mapping that use R2RML's properties, which are named without their namespace.
// What is amiss is thrown as InvalidInputError.
class MappingGraph {
 public:
  void Add(const Statement& statement);

  // In the order of the document.
  const std::vector<std::string>& triples_maps() const { return triples_maps_; }

  // Each once, in the order of the document.
  std::vector<std::string> All(const std::string& node, std::string_view property) const;
  // Empty if there is none. There must not be two.
  std::string Optional(const std::string& node, std::string_view property) const;
  std::string Required(const std::string& node, std::string_view property) const;
  // The text of a required literal.
  std::string Text(const std::string& node, std::string_view property) const;

  // A misspelt or misplaced property would otherwise go unnoticed. `what` is like "a subject map".
  void AllowOnly(const std::string& node, std::string_view what,
                 std::initializer_list<std::string_view> properties) const;

 private:
  std::map<std::string, std::vector<std::pair<std::string, std::string>>> properties_;
  std::vector<std::string> triples_maps_;
  std::set<std::string> known_maps_;
};

}  // namespace ingot::mapping
