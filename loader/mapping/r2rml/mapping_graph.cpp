#include "loader/mapping/r2rml/mapping_graph.h"

#include <fmt/core.h>

#include <algorithm>

#include "format/rdf/vocabulary.h"
#include "loader/mapping/r2rml/mapping.h"

namespace ingot::mapping {
namespace {

constexpr std::string_view kTriplesMapProperties[] = {"logicalTable", "subjectMap", "subject",
                                                      "predicateObjectMap"};

std::string_view R2rmlLocalName(std::string_view term) {
  return KindOf(term) == TermKind::kIri && IriOf(term).starts_with(kR2rml)
             ? IriOf(term).substr(kR2rml.size())
             : std::string_view();
}

}  // namespace

void MappingGraph::Add(const Statement& statement) {
  const std::string node(statement.subject);
  const std::string_view property = R2rmlLocalName(statement.predicate);
  if (!property.empty()) properties_[node].emplace_back(property, statement.object);
  const bool typed =
      statement.predicate == rdf::kType && R2rmlLocalName(statement.object) == "TriplesMap";
  if ((typed || std::ranges::count(kTriplesMapProperties, property) > 0) &&
      known_maps_.insert(node).second) {
    triples_maps_.push_back(node);
  }
}

std::vector<std::string> MappingGraph::All(const std::string& node,
                                           std::string_view property) const {
  std::vector<std::string> values;
  const auto found = properties_.find(node);
  if (found == properties_.end()) return values;
  std::set<std::string_view> seen;
  for (const auto& [name, value] : found->second) {
    if (name == property && seen.insert(value).second) values.push_back(value);
  }
  return values;
}

std::string MappingGraph::Optional(const std::string& node, std::string_view property) const {
  const std::vector<std::string> values = All(node, property);
  if (values.size() > 1)
    throw InvalidInputError{fmt::format("rr:{} has more than one value", property)};
  return values.empty() ? "" : values[0];
}

std::string MappingGraph::Required(const std::string& node, std::string_view property) const {
  std::string value = Optional(node, property);
  if (value.empty()) throw InvalidInputError{fmt::format("rr:{} is missing", property)};
  return value;
}

std::string MappingGraph::Text(const std::string& node, std::string_view property) const {
  const std::string value = Required(node, property);
  if (KindOf(value) != TermKind::kLiteral) {
    throw InvalidInputError{fmt::format("rr:{} must be a string, not {}", property, value)};
  }
  return Unescape(SplitLiteral(value).escaped);
}

void MappingGraph::AllowOnly(const std::string& node, std::string_view what,
                             std::initializer_list<std::string_view> properties) const {
  const auto found = properties_.find(node);
  if (found == properties_.end()) return;
  for (const auto& [name, value] : found->second) {
    if (std::ranges::count(properties, name) > 0) continue;
    std::string allowed;
    for (const std::string_view property : properties) {
      allowed +=
          fmt::format("{}rr:{}", allowed.empty() ? "The allowed properties are " : ", ", property);
    }
    throw InvalidInputError{"", fmt::format("rr:{} is not a property of {}", name, what),
                            allowed + "."};
  }
}

}  // namespace ingot::mapping
