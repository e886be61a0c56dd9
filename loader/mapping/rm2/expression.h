#pragma once

// Concepts and roles of a description logic (docs/mapping.md, "Expressions").

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "loader/mapping/rm2/tokens.h"

namespace ingot::mapping {

inline constexpr size_t kMaxExpressionTokens = 1000;

enum class Sort { kConcept, kRole };

struct Expression {
  enum class Operator {
    // Of either sort.
    kName,
    kNot,
    kAnd,
    kOr,
    // Concepts. The last three restrict how many successors by a role are in a concept.
    kThing,
    kNothing,
    kOneOf,
    kAtLeast,
    kAtMost,
    kExactly,
    // Roles.
    kInverse,
    kChain,
    kIdentity,
    kOneOrMore,
    kZeroOrMore
  };

  Operator op = Operator::kThing;
  size_t at = 0;  // In the text, in bytes.
  std::vector<Expression> operands;
  std::string name;  // The operands of kOneOf are names of individuals.
  uint64_t number = 0;
  Sort sort = Sort::kConcept;
};

// Takes Manchester-like words and the usual symbols, in any mixture. ∃R.C becomes ≥1 R.C, and ∀R.C
// becomes ≤0 R.¬C. Throws ExpressionError.
Expression ParseExpression(std::string_view text, Sort sort);

}  // namespace ingot::mapping
