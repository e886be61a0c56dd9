#include "tools/analysis/structure/census.h"

#include <map>

#include "format/rdf/lexical_space.h"
#include "format/rdf/term.h"
#include "format/rdf/vocabulary.h"

namespace ingot::analysis {
namespace {

// Thread-safe.
class Datatypes {
 public:
  explicit Datatypes(Budget& budget) : budget_(budget) {}

  // Marks the ids of `slice` below `end`, which are literals.
  void MarkLiterals(const Image& image, const Slice& slice, Id end, Progress& progress) {
    // Literals sort by their text, so the datatypes take turns.
    std::map<std::string_view, Mark> known;
    const auto mark_of = [&](std::string_view datatype) {
      const auto found = known.find(datatype);
      return found != known.end() ? found->second : known.insert(Intern(datatype)).first->second;
    };
    const Mark string = mark_of(xsd::kString);
    const Mark language = mark_of(rdf::kLangString);
    StringCursor cursor(image.dictionary());
    for (cursor.SeekOrdinal(slice.first - 1); cursor.ordinal() + 1 < end; cursor.Next()) {
      progress.ThrowIfStopRequested();
      Mark& mark = slice[cursor.ordinal() + 1];
      if (cursor.text().back() == '"') {
        mark = string;
      } else if (const LiteralParts parts = SplitLiteral(cursor.text()); parts.datatype.empty()) {
        mark = parts.direction.empty() ? language : mark_of(rdf::kDirLangString);
      } else {
        mark = mark_of(parts.datatype) + (IsWellTyped(parts) ? 0 : 1);
      }
    }
  }

  std::vector<std::string> List() const {
    std::vector<std::string> list(marks_.size());
    for (const auto& [datatype, mark] : marks_) list[DatatypeOfMark(mark)] = datatype;
    return list;
  }

 private:
  static bool IsWellTyped(const LiteralParts& parts) {
    if (parts.escaped.find('\\') == std::string_view::npos) {
      return IsInLexicalSpace(parts.escaped, parts.datatype);
    }
    return IsInLexicalSpace(Unescape(parts.escaped), parts.datatype);
  }

  std::pair<std::string_view, Mark> Intern(std::string_view datatype) {
    const std::lock_guard lock(mutex_);
    auto found = marks_.find(datatype);
    if (found == marks_.end()) {
      budget_.Take(datatype.size() + 256);
      const auto mark = static_cast<Mark>(TypeSets::kEndOfMarks + 2 * marks_.size());
      found = marks_.emplace(budget_.Keep(datatype), mark).first;
    }
    return *found;
  }

  Budget& budget_;
  std::mutex mutex_;
  std::map<std::string, Mark, std::less<>> marks_;
};

}  // namespace

Census TakeCensus(Job& job, const Triples& triples, const std::vector<Id>& typing, Marks& marks,
                  Budget& budget) {
  const Image& image = triples.image();
  const Id end_of_literals = Dictionary(image).LowerBound("<");
  const Id end_of_triple_terms = Dictionary(image).LowerBound("<=");
  // The caller has taken the memory for the first cursor.
  const uint64_t cursor_bytes = TermCursorBytes(image) + 1;
  const size_t workers =
      std::min<uint64_t>(1 + budget.left() / 2 / cursor_bytes, job.threads().count());
  const Loan cursors(budget, (workers - 1) * cursor_bytes);

  Datatypes datatypes(budget);
  TypeSets sets(kFirstSetMark, job.threads().count(), budget);
  const auto fill = [&](const Slice& slice) {
    if (slice.first < end_of_literals) {
      datatypes.MarkLiterals(image, slice, std::min(slice.end, end_of_literals), job.progress());
    }
    for (Id id = std::max(slice.first, end_of_literals);
         id < std::min(slice.end, end_of_triple_terms); ++id) {
      slice[id] = kTripleTermMark;
    }
    if (slice.end <= end_of_triple_terms) return;
    PairReader reader(triples, kBySubject, job.progress());
    sets.MarkSlice(slice, reader, typing);
    reader.ForEach(slice.AllRows(), [&](const Pairs& pairs) {
      for (size_t i = 0; i < pairs.size; ++i) {
        Mark& mark = slice[pairs.near[i]];
        mark = std::max(mark, kUntypedMark);
      }
    });
  };
  marks.Fill(fill, workers);
  return {sets.Finish(), datatypes.List()};
}

}  // namespace ingot::analysis
