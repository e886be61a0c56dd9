#pragma once

// Seeded strings and rows that cover edge cases, and tables made of them.

#include <cstdint>
#include <string>
#include <vector>

#include "base/table/rows.h"
#include "base/table/string_table.h"
#include "tests/support/folders.h"

namespace ingot {

// Returns unsorted strings with duplicates. Some are prefixes of others, and some share a prefix
// that is longer than a directory key. None is empty or contains a zero byte.
std::vector<std::string> RandomStrings(uint64_t seed, size_t count);
// Returns unsorted rows. The seed decides whether a column is constant, narrow, wide or 64 bits.
std::vector<Row> RandomRows(uint64_t seed, size_t count);

NewFile NewFileIn(const TestFolder& folder);
// WriteStrings and WriteRows sort their input first.
Table WriteStrings(const TestFolder& folder, std::vector<std::string> strings,
                   StringCoding coding = {});
Table WriteRows(const TestFolder& folder, std::vector<Row> rows);
std::vector<Row> ReadAllRows(const Table& table);

}  // namespace ingot
