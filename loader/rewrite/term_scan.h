#pragma once

// Scans a range of a dictionary by term id.

#include <string_view>

#include "format/image/index_order.h"
#include "runtime/ops/parallel_scan.h"

namespace ingot {

// Calls `visit(id, term)` for each term in `range`. Throws Interrupted if the job is asked to stop.
template <class Visit>
void ForEachTerm(const ScanRange& range, const Visit& visit) {
  range.ForEachString(
      [&](uint64_t ordinal, std::string_view term) { visit(Id{ordinal + 1}, term); });
}

}  // namespace ingot
