#pragma once

#include <optional>
#include <string>

namespace ingot {

// The statements that have these terms. A place that is left unset takes any.
struct StatementPattern {
  std::optional<std::string> subject;
  std::optional<std::string> predicate;
  std::optional<std::string> object;
  std::optional<std::string> graph;  // The empty string is the default graph.
  bool inferred = true;              // Whether inferred statements match too.
};

}  // namespace ingot
