#include "tools/storage/scan/dictionary_check.h"

#include <algorithm>

#include "base/table/string_table.h"
#include "format/image/lookup_tables.h"
#include "format/rdf/term.h"
#include "format/rdf/utf8.h"

namespace ingot {
namespace {

bool HasShapeOfTerm(std::string_view term) {
  if (term.size() < 2) return false;
  if (term.starts_with("<<"))
    return term.size() > 8 && term.starts_with("<<( ") && term.ends_with(" )>>");
  if (term[0] == '<') return term.size() > 2 && term.back() == '>';
  if (term[0] == '_') return term.size() > 2 && term[1] == ':';
  return term[0] == '"' && term.rfind('"') > 0;
}

// Requires: the first `known` bytes are those of a term that passed.
bool HasCharactersOfTerm(std::string_view term, size_t known) {
  // The last character of those may go on differently here.
  while (known > 0 && static_cast<uint8_t>(term[known - 1]) >= 0x80) --known;
  term.remove_prefix(known);
  uint8_t least = 0xff;
  uint8_t all = 0;
  for (const char c : term) {
    least = std::min(least, static_cast<uint8_t>(c));
    all |= static_cast<uint8_t>(c);
  }
  return least >= ' ' && (all < 0x80 || IsValidUtf8(term));
}

struct Tally {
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
    Take(blocks, 0);
    std::string first = last_.substr(0, kMaxKeyBytes);
    for (uint64_t left = blocks.entry().items - 1; left > 0; --left) {
      cursor_.Next();
      Take(blocks, cursor_.shared());
    }
    return {std::move(first), last_.substr(0, kMaxKeyBytes)};
  }

  void Reset() override { tally_ = {}; }
  const Tally& tally() const { return tally_; }

 private:
  void Take(const BlockCursor& blocks, size_t shared) {
    const std::string_view term = cursor_.text();
    if (!HasShapeOfTerm(term) || !HasCharactersOfTerm(term, shared)) {
      blocks.ThrowDamaged("the block there holds something that is no term");
    }
    const bool ascends = std::string_view(last_).substr(shared) < term.substr(shared);
    last_.resize(shared);
    last_ += term.substr(shared);
    if (!ascends) blocks.ThrowDamaged("the terms there are out of order, or repeat");
    tally_.plain_bytes += term.size();
    const Id id = cursor_.ordinal() + 1;
    if (with_literals_) {
      if (const std::optional<Row> row = LiteralRow(term, id)) tally_.literals += RowHash(*row);
    }
    if (KindOf(term) < TermKind::kIri) tally_.last_before_iris = id;
    if (KindOf(term) > TermKind::kIri)
      tally_.first_blank_node = std::min(tally_.first_blank_node, id);
  }

  StringCursor cursor_;
  bool with_literals_;
  std::string last_;
  Tally tally_;
};

}  // namespace

uint64_t BytesToCheckTerms(const Table& dictionary) {
  // A cursor, and a copy of the term before.
  return kMiB + StringCursor::PeakBytes(dictionary) + dictionary.largest_block;
}

DictionaryCheck CheckDictionary(Job& job, const TableReader& dictionary, bool with_literals) {
  const uint64_t bytes = BytesToCheckTerms(dictionary.table());
  std::vector<Tally> tallies(WalkTasks(job, dictionary));
  DictionaryCheck check;
  check.flaws =
      WalkBlocks(job, dictionary, tallies.size(), bytes, [&](size_t task, const auto& walk) {
        TermChecker checker(dictionary, with_literals);
        walk(checker);
        tallies[task] = checker.tally();
      });
  IdBounds& bounds = check.bounds;
  bounds.after_last_iri = bounds.after_last_term = dictionary.items() + 1;
  uint64_t plain_bytes = 0;
  for (const Tally& tally : tallies) {
    check.literals += tally.literals;
    plain_bytes += tally.plain_bytes;
    bounds.first_iri = std::max(bounds.first_iri, tally.last_before_iris + 1);
    bounds.after_last_iri = std::min(bounds.after_last_iri, tally.first_blank_node);
  }
  if (check.flaws.count == 0 && dictionary.items() > 0 &&
      plain_bytes != dictionary.table().plain_bytes) {
    check.flaws.Add(
        {dictionary.table().parts[0].path, 0, "the manifest has another size for its terms"});
  }
  return check;
}

}  // namespace ingot
