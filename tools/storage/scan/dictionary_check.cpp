// Checks the terms of an image's dictionary (content_check.h).

#include <algorithm>

#include "base/table/string_table.h"
#include "format/image/lookup_tables.h"
#include "format/rdf/term.h"
#include "format/rdf/utf8.h"
#include "tools/storage/scan/content_check.h"

namespace ingot {
namespace {

bool HasTermDelimiters(std::string_view term) {
  if (term.size() < 2) return false;
  if (term.starts_with("<<"))
    return term.size() > 8 && term.starts_with("<<( ") && term.ends_with(" )>>");
  if (term[0] == '<') return term.size() > 2 && term.back() == '>';
  if (term[0] == '_') return term.size() > 2 && term[1] == ':';
  return term[0] == '"' && term.rfind('"') > 0;
}

// Requires: the first `checked_bytes` are shared with a term that has passed this check.
bool HasValidCharacters(std::string_view term, size_t checked_bytes) {
  // The shared bytes may end inside a multi-byte character that continues differently here.
  while (checked_bytes > 0 && static_cast<uint8_t>(term[checked_bytes - 1]) >= 0x80)
    --checked_bytes;
  term.remove_prefix(checked_bytes);
  uint8_t min = 0xff;
  uint8_t all = 0;
  for (const char c : term) {
    min = std::min(min, static_cast<uint8_t>(c));
    all |= static_cast<uint8_t>(c);
  }
  return min >= ' ' && (all < 0x80 || IsValidUtf8(term));
}

struct TermTotals {
  uint64_t plain_bytes = 0;
  uint64_t literals = 0;
  Id last_before_iris = 0;
  Id first_blank_node = UINT64_MAX;
};

class TermChecker final : public BlockChecker {
 public:
  TermChecker(const TableReader& dictionary, bool with_literals)
      : cursor_(dictionary), with_literals_(with_literals) {}

  std::pair<std::string, std::string> Check(BlockCursor& blocks) override {
    cursor_.SeekOrdinal(blocks.start());
    CheckTerm(blocks, 0);
    std::string first = last_.substr(0, kMaxKeyBytes);
    for (uint64_t left = blocks.entry().items - 1; left > 0; --left) {
      cursor_.Next();
      CheckTerm(blocks, cursor_.shared());
    }
    return {std::move(first), last_.substr(0, kMaxKeyBytes)};
  }

  void Reset() override { totals_ = {}; }
  const TermTotals& totals() const { return totals_; }

 private:
  void CheckTerm(const BlockCursor& blocks, size_t shared) {
    const std::string_view term = cursor_.text();
    if (!HasTermDelimiters(term) || !HasValidCharacters(term, shared)) {
      blocks.ThrowDamaged("the block contains a malformed term");
    }
    const bool ascends = std::string_view(last_).substr(shared) < term.substr(shared);
    last_.resize(shared);
    last_ += term.substr(shared);
    if (!ascends) blocks.ThrowDamaged("the block's terms are out of order or duplicated");
    totals_.plain_bytes += term.size();
    const Id id = cursor_.ordinal() + 1;
    if (with_literals_) {
      if (const std::optional<Row> row = LiteralRow(term, id)) totals_.literals += RowHash(*row);
    }
    if (KindOf(term) < TermKind::kIri) totals_.last_before_iris = id;
    if (KindOf(term) > TermKind::kIri)
      totals_.first_blank_node = std::min(totals_.first_blank_node, id);
  }

  StringCursor cursor_;
  bool with_literals_;
  std::string last_;
  TermTotals totals_;
};

}  // namespace

uint64_t BytesToCheckTerms(const Table& dictionary) {
  // The checker needs a cursor and a copy of the previous term.
  return kMiB + StringCursor::PeakBytes(dictionary) + dictionary.largest_block;
}

TableDamage CheckDictionary(Job& job, const TableReader& dictionary, bool with_literals,
                            IdBounds& bounds, RowChecksums& sums) {
  const Table& table = dictionary.table();
  std::vector<TermTotals> task_totals(CheckTaskCount(job, dictionary));
  const auto with_checker = [&](size_t task, const auto& check_blocks) {
    TermChecker checker(dictionary, with_literals);
    check_blocks(checker);
    task_totals[task] = checker.totals();
  };
  TableDamage damage =
      CheckBlocks(job, dictionary, task_totals.size(), BytesToCheckTerms(table), with_checker);
  bounds = {.end_iri = dictionary.items() + 1, .end_term = dictionary.items() + 1};
  sums = {};
  uint64_t plain_bytes = 0;
  for (const TermTotals& totals : task_totals) {
    sums.lookup += totals.literals;
    plain_bytes += totals.plain_bytes;
    bounds.first_iri = std::max(bounds.first_iri, totals.last_before_iris + 1);
    bounds.end_iri = std::min(bounds.end_iri, totals.first_blank_node);
  }
  if (damage.count == 0 && dictionary.items() > 0 && plain_bytes != table.plain_bytes) {
    damage.Add({table.parts[0].path, 0, "the total size of the terms differs from the manifest"});
  }
  return damage;
}

}  // namespace ingot
