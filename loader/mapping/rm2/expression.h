#pragma once

// Parses the concept and role expressions of a description logic (docs/mapping.md, "Expressions"),
// and translates them to SQL.

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "base/error.h"

namespace ingot::mapping {

// An error at a byte offset in the text of an expression.
class ExpressionError : public Error {
 public:
  ExpressionError(size_t offset, const std::string& message) : Error(message), offset_(offset) {}

  size_t offset() const { return offset_; }

 private:
  size_t offset_;
};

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

// Returns a query on the tables of configs/rm2/schema.sql, for both SQLite and PostgreSQL. Its rows
// are distinct: the names of a concept's individuals in the column "a", or those of a role's pairs
// in "a" and "b".
std::string ExtensionQuery(const Expression& expression);

}  // namespace ingot::mapping
