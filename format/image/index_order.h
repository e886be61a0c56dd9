#pragma once

// How statements are encoded as the rows of an index (docs/format.md, "Indexes").

#include <array>
#include <cstdint>
#include <span>
#include <string_view>

#include "base/table/rows.h"

namespace ingot {

// A term's ordinal in the image's sorted dictionary, plus one.
using Id = uint64_t;
inline constexpr Id kDefaultGraph = 0;

// The positions of the terms in a statement.
enum TermPosition : uint8_t { kSubject, kPredicate, kObject, kGraph };
using IdStatement = std::array<Id, 4>;

// If a statement occurs with several statuses, the image stores the lowest.
enum class Status : uint8_t { kReadOnly, kExplicit, kInferred };
inline constexpr int kStatusBits = kRowFlagBits;

inline Status StatusOf(uint64_t last_column) {
  return static_cast<Status>(last_column & ((1U << kStatusBits) - 1));
}

// The sort order of an index. Column `c` of a row is the id at `positions[c]` of the statement. In
// the last column, the id is shifted left by kStatusBits and the low bits are the status.
struct IndexOrder {
  std::string_view name;
  std::array<TermPosition, kColumns> positions;

  Row ToRow(const IdStatement& ids, Status status) const {
    return {ids[positions[0]], ids[positions[1]], ids[positions[2]],
            ids[positions[3]] << kStatusBits | static_cast<uint64_t>(status)};
  }

  IdStatement ToStatement(const Row& row) const {
    IdStatement ids;
    for (size_t c = 0; c < kColumns; ++c) ids[positions[c]] = row[c];
    ids[positions[3]] >>= kStatusBits;
    return ids;
  }
};

inline constexpr IndexOrder kIndexOrders[] = {
    {"pso", {kPredicate, kSubject, kObject, kGraph}},
    {"pos", {kPredicate, kObject, kSubject, kGraph}},
    {"spo", {kSubject, kPredicate, kObject, kGraph}},
    {"sop", {kSubject, kObject, kPredicate, kGraph}},
    {"osp", {kObject, kSubject, kPredicate, kGraph}},
    {"ops", {kObject, kPredicate, kSubject, kGraph}},
    {"cpso", {kGraph, kPredicate, kSubject, kObject}},
};

// Null if there is no such order.
inline const IndexOrder* FindIndexOrder(std::string_view name) {
  for (const IndexOrder& order : kIndexOrders) {
    if (order.name == name) return &order;
  }
  return nullptr;
}

}  // namespace ingot
