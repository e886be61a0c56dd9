#pragma once

#include "base/hash.h"
#include "format/image/index_order.h"
#include "tools/storage/scan/block_walk.h"

namespace ingot {

// Terms sort by kind, so the ids that may stand in a place are a range.
struct IdBounds {
  Id first_iri = 1;       // Below it are the literals and the triple terms.
  Id after_last_iri = 1;  // From it on are the blank nodes.
  Id after_last_term = 1;
};

inline uint64_t RowHash(const Row& row) {
  return Checksum({reinterpret_cast<const char*>(row.data()), sizeof row});
}

struct DictionaryCheck {
  TableFlaws flaws;
  uint64_t literals = 0;  // The sum of RowHash over the rows that `literals` should have.
  IdBounds bounds;        // Wider than the truth where a damaged block hides a border.
};

// Checks that the terms are well-formed and ascend strictly, and that each is found both ways.
DictionaryCheck CheckDictionary(Job& job, const TableReader& dictionary, bool with_literals);

// The memory that CheckDictionary requires.
uint64_t BytesToCheckTerms(const Table& dictionary);

}  // namespace ingot
