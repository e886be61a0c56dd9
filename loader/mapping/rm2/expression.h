#pragma once

// Parses the concept and role expressions of a description logic (docs/mapping.md, "Expressions").

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "loader/mapping/rm2/tokenizer.h"

namespace ingot::mapping {

inline constexpr size_t kMaxExpressionTokens = 1000;

enum class ExpressionType { kConcept, kRole };

struct Expression {
  enum class Operator {
    // These operators apply to both concepts and roles.
    kName,
    kNot,
    kAnd,
    kOr,
    // These yield concepts. The last three limit how many successors by a role are in a concept.
    kThing,
    kNothing,
    kOneOf,
    kAtLeast,
    kAtMost,
    kExactly,
    // These yield roles.
    kInverse,
    kChain,
    kIdentity,
    kOneOrMore,
    kZeroOrMore
  };

  Operator op = Operator::kThing;
  size_t at = 0;  // The byte offset in the source text.
  std::vector<Expression> operands;
  std::string name;  // For kName. The operands of kOneOf are names of individuals.
  uint64_t number = 0;
  ExpressionType type = ExpressionType::kConcept;
};

// Accepts any mixture of Manchester-style keywords and mathematical symbols. Rewrites ∃R.C as
// ≥1 R.C, and ∀R.C as ≤0 R.¬C. Throws ExpressionError.
Expression ParseExpression(std::string_view text, ExpressionType type);

}  // namespace ingot::mapping
