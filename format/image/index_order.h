#pragma once

// Statements as the rows of an index (docs/format.md, "Indexes").

#include <array>
#include <cstdint>
#include <span>
#include <string_view>

#include "base/table/rows.h"

namespace ingot {

// A term's rank among all terms of an image, from 1.
using Id = uint64_t;
inline constexpr Id kDefaultGraph = 0;

// The places in a statement.
enum Place : uint8_t { kSubject, kPredicate, kObject, kGraph };
using IdStatement = std::array<Id, 4>;

// A statement that comes with several keeps the first.
enum class Status : uint8_t { kReadOnly, kExplicit, kInferred };
inline constexpr int kStatusBits = kRowFlagBits;

inline Status StatusOf(uint64_t last_column) {
  return static_cast<Status>(last_column & ((1U << kStatusBits) - 1));
}

// Column `c` of a row holds the id in `places[c]`. The last column holds it shifted left by
// kStatusBits, with the status below.
struct IndexOrder {
  std::string_view name;
  std::array<Place, kColumns> places;

  Row ToRow(const IdStatement& ids, Status status) const {
    return {ids[places[0]], ids[places[1]], ids[places[2]],
            ids[places[3]] << kStatusBits | static_cast<uint64_t>(status)};
  }

  IdStatement ToStatement(const Row& row) const {
    IdStatement ids;
    for (size_t c = 0; c < kColumns; ++c) ids[places[c]] = row[c];
    ids[places[3]] >>= kStatusBits;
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
