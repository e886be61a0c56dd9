#pragma once

#include "format/image/index_order.h"
#include "tools/storage/scan/block_walk.h"

namespace ingot {

// Terms sort by kind, so the ids that may stand in a place are a range.
struct IdBounds {
  Id first_iri = 1;       // Below it are the literals and the triple terms.
  Id after_last_iri = 1;  // From it on are the blank nodes.
  Id after_last_term = 1;
};

struct DictionaryCheck {
  TableFaults faults;
  IdBounds bounds;  // Wider than the truth where a damaged block hides a border.
};

// Checks that the terms are well-formed and ascend strictly, and that each is found both ways.
DictionaryCheck CheckDictionary(Job& job, const TableReader& dictionary);

}  // namespace ingot
