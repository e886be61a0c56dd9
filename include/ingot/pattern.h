#pragma once

// A pattern that selects statements by their terms.

#include <optional>
#include <string>

namespace ingot {

// Matches the statements that have the given terms. An unset position matches any term.
struct StatementPattern {
  std::optional<std::string> subject;
  std::optional<std::string> predicate;
  std::optional<std::string> object;
  std::optional<std::string> graph;  // The empty string is the default graph.
  bool inferred = true;              // Whether inferred statements match too.
};

}  // namespace ingot
