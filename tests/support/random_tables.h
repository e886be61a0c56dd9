#pragma once

// Seeded strings and rows of awkward shapes, and tables made of them.

#include <cstdint>
#include <string>
#include <vector>

#include "base/table/rows.h"
#include "base/table/string_table.h"
#include "tests/support/folders.h"

namespace ingot {

// Not sorted, and some repeat. Some are prefixes of others, and some share more than a directory
// keeps of a key. None is empty or holds a zero byte.
std::vector<std::string> RandomStrings(uint64_t seed, size_t count);
// Not sorted. Each column is constant, narrow, wide or a full 64 bits, as the seed has it.
std::vector<Row> RandomRows(uint64_t seed, size_t count);

NewFile NewFileIn(const TestFolder& folder);
// These sort first.
Table WriteStrings(const TestFolder& folder, std::vector<std::string> strings,
                   StringCoding coding = {});
Table WriteRows(const TestFolder& folder, std::vector<Row> rows);
std::vector<Row> ReadAllRows(const Table& table);

}  // namespace ingot
