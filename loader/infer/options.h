#pragma once

// What a user asks of inference, and is told of it (docs/inference.md).

#include <cstdint>
#include <string>
#include <tuple>
#include <vector>

namespace ingot {

struct InferenceOptions {
  // The name of a built-in rule set, "empty", or the path of a .pie file. If it is not set, an
  // image that is made from others keeps their rule set.
  std::string ruleset;
  bool disable_same_as = false;    // --disable-sameAs
  bool check_consistency = false;  // --check-consistency
};

struct RuleReport {
  std::string name;
  uint64_t statements = 0;   // That it was the first to infer, published or not.
  uint64_t nanoseconds = 0;  // Summed over the threads.

  static auto Fields(auto& self) { return std::tie(self.name, self.statements, self.nanoseconds); }
};

struct InferenceReport {
  uint64_t rounds = 0;
  std::vector<RuleReport> rules;  // Empty if there is no rule set.

  static auto Fields(auto& self) { return std::tie(self.rounds, self.rules); }
};

}  // namespace ingot
