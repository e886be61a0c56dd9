// Checks a table of rows: an index, the counts or a lookup table (content_check.h).

#include <fmt/core.h>

#include "base/bytes.h"
#include "base/table/row_block.h"
#include "format/image/manifest.h"
#include "sortmerge/sort_keys.h"
#include "tools/storage/scan/content_check.h"

namespace ingot {
namespace {

constexpr uint64_t kStatusMask = (1U << kStatusBits) - 1;
constexpr uint64_t kStatuses = 3;

uint64_t Mix(uint64_t a, uint64_t b) {
  const Uint128 product = Uint128{a ^ 0x9e3779b97f4a7c15} * (b ^ 0xd6e8feb86659fd93);
  return static_cast<uint64_t>(product) ^ static_cast<uint64_t>(product >> 64);
}

uint64_t CountHash(uint64_t position, Id id, uint64_t status) {
  return Mix(Mix(id, position << kStatusBits | status), 0);
}

// Throws DecodeError, whose message RowChecker reports as the cause of the block's damage.
void CheckId(TermPosition position, Id id, const IdBounds& bounds) {
  constexpr const char* kNames[] = {"subject", "predicate", "object", "graph"};
  if (position == kGraph && id == kDefaultGraph) return;
  const char* what = nullptr;
  if (id == 0 || id >= bounds.end_term) {
    what = "an id that is not in the dictionary";
  } else if (position != kObject && id < bounds.first_iri) {
    what = "a literal or a triple term";
  } else if (position == kPredicate && id >= bounds.end_iri) {
    what = "a blank node";
  }
  if (what != nullptr) {
    throw DecodeError(fmt::format("a statement's {} is {} (id {})", kNames[position], what, id));
  }
}

// The minimum nonzero id and the maximum id of a column, and whether any id is zero.
struct IdExtremes {
  Id min;
  Id max;
  bool zero;
};

INGOT_KERNEL IdExtremes ExtremesOf(const uint64_t* column, size_t size, int shift) {
  Id min_minus_one = UINT64_MAX;
  Id max_minus_one = 0;
  Id max = 0;
  for (size_t i = 0; i < size; ++i) {
    const Id id = column[i] >> shift;
    min_minus_one = std::min(min_minus_one, id - 1);
    max_minus_one = std::max(max_minus_one, id - 1);
    max = std::max(max, id);
  }
  return {min_minus_one + 1, max, max_minus_one == UINT64_MAX};
}

// Returns whether each row is greater than the previous one, apart from the last `ignored` bits.
INGOT_KERNEL bool AreAscending(RowSpan rows, int ignored) {
  const auto [a, b, c, d] = rows.column;
  uint64_t all = 1;
  for (size_t i = 1; i < rows.size; ++i) {
    const auto above = [&](const uint64_t* column, uint64_t if_equal) -> uint64_t {
      return column[i] == column[i - 1] ? if_equal : column[i] > column[i - 1] ? 1 : 0;
    };
    all &= above(a, above(b, above(c, d[i] >> ignored > d[i - 1] >> ignored ? 1 : 0)));
  }
  return all != 0;
}

void AddStatements(RowSpan rows, const IndexOrder& order, const IdBounds& bounds,
                   RowChecksums& sums) {
  std::array<const uint64_t*, kColumns> column{};
  std::array<int, kColumns> shift{};
  shift[order.positions.back()] = kStatusBits;
  for (size_t c = 0; c < kColumns; ++c) {
    const TermPosition position = order.positions[c];
    column[position] = rows.column[c];
    const IdExtremes extremes = ExtremesOf(column[position], rows.size, shift[position]);
    if (extremes.zero) CheckId(position, 0, bounds);
    CheckId(position, extremes.min, bounds);
    CheckId(position, extremes.max, bounds);
  }
  uint64_t statements = 0;
  uint64_t counts = 0;
  uint64_t by_status = 0;  // Holds a 16-bit counter for each status.
  for (size_t i = 0; i < rows.size; ++i) {
    const auto id = [&](TermPosition position) { return column[position][i] >> shift[position]; };
    const uint64_t status = rows.column.back()[i] & kStatusMask;
    const uint64_t predicate = CountHash(kPredicate, id(kPredicate), status);
    const uint64_t graph = CountHash(kGraph, id(kGraph), status);
    statements += Mix(Mix(predicate, id(kSubject)), Mix(graph, id(kObject)));
    counts += predicate + graph;
    by_status += uint64_t{1} << 16 * status;
  }
  if (by_status >> 16 * kStatuses != 0) throw DecodeError("a statement has no valid status");
  sums.statements += statements;
  sums.counts += counts;
  for (size_t s = 0; s < kStatuses; ++s) sums.by_status[s] += by_status >> 16 * s & 0xffff;
}

void AddCounts(RowSpan rows, Row previous, const IdBounds& bounds, RowChecksums& sums) {
  for (size_t i = 0; i < rows.size; previous = rows[i++]) {
    const auto [position, id, status, statements] = rows[i];
    const bool same_term = position == previous[0] && id == previous[1];
    if ((position != kPredicate && position != kGraph) || status >= kStatuses || statements == 0 ||
        (same_term && status == previous[2])) {
      throw DecodeError("a count is malformed");
    }
    CheckId(static_cast<TermPosition>(position), id, bounds);
    sums.counts += statements * CountHash(position, id, status);
    if (position == kPredicate) sums.by_status[status] += statements;
    if (position == kGraph && id != kDefaultGraph && !same_term) ++sums.graphs;
  }
}

// Each distinct pair of predicate and subject in pso, or of predicate and object in pos, implies
// one row of the predicate lists.
void AddPredicateLists(RowSpan rows, Row previous, TermPosition side, RowChecksums& sums) {
  for (size_t i = 0; i < rows.size; previous = rows[i++]) {
    if (rows.column[0][i] == previous[0] && rows.column[1][i] == previous[1]) continue;
    sums.lookup += RowHash({side, rows.column[1][i], rows.column[0][i]});
  }
}

class RowChecker final : public BlockChecker {
 public:
  RowChecker(std::string_view name, const IdBounds& bounds, bool with_predicate_lists)
      : name_(name),
        order_(FindIndexOrder(name)),
        bounds_(bounds),
        lists_(with_predicate_lists && order_ != nullptr && order_->positions[0] == kPredicate) {}

  std::pair<std::string, std::string> Check(BlockCursor& blocks) override {
    // The last row of the previous block stays in front, so that one loop checks the order.
    const bool first = rows_.size() == 0;
    const Row previous = first ? Row{} : rows_.span().back();
    rows_.Resize(0);
    rows_.Add(previous);
    try {
      DecodeRowBlock(blocks.Read(), blocks.entry().items, rows_);
      const RowSpan rows = rows_.span().From(1);
      if (!AreAscending(first ? rows : rows_.span(), order_ != nullptr ? kStatusBits : 0)) {
        throw DecodeError("the block's rows are out of order or duplicated");
      }
      if (order_ != nullptr) AddStatements(rows, *order_, bounds_, sums_);
      if (lists_) AddPredicateLists(rows, previous, order_->positions[1], sums_);
      if (name_ == kCountsTable) {
        AddCounts(rows, previous, bounds_, sums_);
      } else if (order_ == nullptr) {
        for (size_t i = 0; i < rows.size; ++i) sums_.lookup += RowHash(rows[i]);
      }
      return {RowKey(rows[0]), RowKey(rows.back())};
    } catch (const DecodeError& error) {
      blocks.ThrowDamaged(error.what());
    }
  }

  void Reset() override { sums_ = {}; }
  const RowChecksums& sums() const { return sums_; }

 private:
  std::string_view name_;
  const IndexOrder* order_;
  const IdBounds& bounds_;
  bool lists_;
  Rows rows_{kRowsPerBlock + 1};
  RowChecksums sums_;
};

}  // namespace

TableDamage CheckRows(Job& job, std::string_view name, const TableReader& table,
                      bool with_predicate_lists, const IdBounds& bounds, RowChecksums& sums) {
  std::vector<RowChecksums> task_sums(CheckTaskCount(job, table));
  const auto with_checker = [&](size_t task, const auto& check_blocks) {
    RowChecker checker(name, bounds, with_predicate_lists);
    check_blocks(checker);
    task_sums[task] = checker.sums();
  };
  TableDamage damage = CheckBlocks(job, table, task_sums.size(), 0, with_checker);
  sums = {};
  for (const RowChecksums& partial : task_sums) {
    for (size_t s = 0; s < kStatuses; ++s) sums.by_status[s] += partial.by_status[s];
    sums.statements += partial.statements;
    sums.counts += partial.counts;
    sums.graphs += partial.graphs;
    sums.lookup += partial.lookup;
  }
  return damage;
}

}  // namespace ingot
