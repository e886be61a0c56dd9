#pragma once

// The user's options for inference, and its part of the report (docs/inference.md).

#include <cstdint>
#include <string>
#include <tuple>
#include <vector>

namespace ingot {

struct InferenceOptions {
  // The name of a built-in rule set, "empty", or the path of a .pie file. If this is not set, an
  // image that is built from other images inherits their rule set.
  std::string ruleset;
  bool disable_same_as = false;    // --disable-sameAs
  bool check_consistency = false;  // --check-consistency
};

struct RuleReport {
  std::string name;
  uint64_t statements = 0;   // The facts that this rule inferred first, whether stored or not.
  uint64_t nanoseconds = 0;  // Summed over the threads.

  static auto Fields(auto& self) { return std::tie(self.name, self.statements, self.nanoseconds); }
};

struct InferenceReport {
  uint64_t rounds = 0;
  std::vector<RuleReport> rules;  // Empty if there is no rule set.

  static auto Fields(auto& self) { return std::tie(self.rounds, self.rules); }
};

}  // namespace ingot
