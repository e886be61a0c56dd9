#pragma once

// The first pass of the structure analysis. It categorizes each literal by its datatype, and each
// resource by its set of classes.

#include <string>
#include <vector>

#include "tools/analysis/scan/type_sets.h"

namespace ingot::analysis {

// The categories of non-literal terms without a class. The categories of type sets follow them.
inline constexpr Category kExternalCategory = 0;
inline constexpr Category kUntypedCategory = 1;
inline constexpr Category kTripleTermCategory = 2;
inline constexpr Category kFirstSetCategory = 3;

// A literal's category encodes the number of its datatype, and whether the literal is ill-typed.
inline bool IsLiteralCategory(Category category) { return category >= TypeSets::kEndOfCategories; }
inline uint32_t DatatypeOfCategory(Category category) {
  return (category - TypeSets::kEndOfCategories) / 2;
}
inline bool IsIllTypedCategory(Category category) {
  return IsLiteralCategory(category) && category % 2 == 1;
}

struct TermClassification {
  std::vector<TypeSets::Set> sets;
  std::vector<std::string> datatypes;  // Indexed by datatype number, which depends on timing.
};

// Fills `categories`. `type_predicates` are the predicates that give a resource a class.
TermClassification ClassifyTerms(Job& job, const TripleSet& triples,
                                 const std::vector<Id>& type_predicates, CategoryMap& categories,
                                 MemoryAccount& memory);

}  // namespace ingot::analysis
