#pragma once

// The first step in recovering a structure: what each term is.

#include <string>
#include <vector>

#include "tools/analysis/scan/type_sets.h"

namespace ingot::analysis {

// The marks of resources without a class. Those of type sets follow them.
inline constexpr Mark kExternalMark = 0;
inline constexpr Mark kUntypedMark = 1;
inline constexpr Mark kTripleTermMark = 2;
inline constexpr Mark kFirstSetMark = 3;

// A literal's mark holds the number of its datatype, and whether it is ill-typed.
inline bool IsLiteralMark(Mark mark) { return mark >= TypeSets::kEndOfMarks; }
inline uint32_t DatatypeOfMark(Mark mark) { return (mark - TypeSets::kEndOfMarks) / 2; }
inline bool IsIllTypedMark(Mark mark) { return IsLiteralMark(mark) && mark % 2 == 1; }

struct Census {
  std::vector<TypeSets::Set> sets;
  std::vector<std::string> datatypes;  // By number, which depends on the threads.
};

// Fills `marks`. `typing` are the predicates that give a resource a class.
Census TakeCensus(Job& job, const Triples& triples, const std::vector<Id>& typing, Marks& marks,
                  Budget& budget);

}  // namespace ingot::analysis
