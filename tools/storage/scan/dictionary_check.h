#pragma once

// Checks the terms of an image's dictionary.

#include "base/hash.h"
#include "format/image/index_order.h"
#include "tools/storage/scan/block_check.h"

namespace ingot {

// Terms sort by kind, so the ids that are valid in each position of a statement form a range.
struct IdBounds {
  Id first_iri = 1;  // Lower ids are literals and triple terms.
  Id end_iri = 1;    // This and higher ids are blank nodes.
  Id end_term = 1;
};

inline uint64_t RowHash(const Row& row) {
  return Checksum({reinterpret_cast<const char*>(row.data()), sizeof row});
}

struct DictionaryCheck {
  TableDamage damage;
  uint64_t literals = 0;  // The sum of RowHash over the rows that `literals` should have.
  IdBounds bounds;        // The range of IRIs is too wide if a damaged block hides its boundary.
};

// Checks that the terms are well-formed and strictly ascending, and that each can be found by its
// id and by its text.
DictionaryCheck CheckDictionary(Job& job, const TableReader& dictionary, bool with_literals);

// The memory that CheckDictionary requires.
uint64_t BytesToCheckTerms(const Table& dictionary);

}  // namespace ingot
