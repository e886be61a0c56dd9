#include "tools/analysis/structure/classify_terms.h"

#include <map>

#include "base/mutex.h"
#include "format/rdf/lexical_space.h"
#include "format/rdf/term.h"
#include "format/rdf/vocabulary.h"
#include "tools/analysis/scan/analysis_memory.h"

namespace ingot::analysis {
namespace {

// Interns datatypes, and categorizes literals by them. Thread-safe.
class DatatypeInterner {
 public:
  explicit DatatypeInterner(MemoryAccount& memory) : memory_(memory) {}

  // Categorizes the ids of `id_range` below `end`. Requires: those ids are literals.
  void CategorizeLiterals(const Image& image, const CategoryRange& id_range, Id end,
                          Progress& progress) {
    // Literals are sorted by lexical form, so datatypes alternate. This cache avoids the lock.
    std::map<std::string_view, Category> cache;
    const auto category_of = [&](std::string_view datatype) {
      const auto found = cache.find(datatype);
      return found != cache.end() ? found->second : cache.insert(Intern(datatype)).first->second;
    };
    const Category string = category_of(xsd::kString);
    const Category language = category_of(rdf::kLangString);
    StringCursor cursor(image.dictionary());
    for (cursor.SeekOrdinal(id_range.first - 1); cursor.ordinal() + 1 < end; cursor.Next()) {
      progress.ThrowIfStopRequested();
      Category& category = id_range[cursor.ordinal() + 1];
      if (cursor.text().back() == '"') {
        category = string;
      } else if (const LiteralParts parts = SplitLiteral(cursor.text()); parts.datatype.empty()) {
        category = parts.direction.empty() ? language : category_of(rdf::kDirLangString);
      } else {
        category = category_of(parts.datatype) + (IsWellTyped(parts) ? 0 : 1);
      }
    }
  }

  std::vector<std::string> List() {
    const MutexLock lock(mutex_);
    std::vector<std::string> list(categories_.size());
    for (const auto& [datatype, category] : categories_)
      list[DatatypeOfCategory(category)] = datatype;
    return list;
  }

 private:
  static bool IsWellTyped(const LiteralParts& parts) {
    if (parts.escaped.find('\\') == std::string_view::npos) {
      return IsInLexicalSpace(parts.escaped, parts.datatype);
    }
    return IsInLexicalSpace(Unescape(parts.escaped), parts.datatype);
  }

  std::pair<std::string_view, Category> Intern(std::string_view datatype) {
    const MutexLock lock(mutex_);
    auto found = categories_.find(datatype);
    if (found == categories_.end()) {
      memory_.Reserve(datatype.size() + 256);
      const auto category =
          static_cast<Category>(TypeSets::kEndOfCategories + 2 * categories_.size());
      found = categories_.emplace(RetainTerm(datatype, memory_), category).first;
    }
    return *found;
  }

  MemoryAccount& memory_;
  Mutex mutex_;
  std::map<std::string, Category, std::less<>> categories_ GUARDED_BY(mutex_);
};

}  // namespace

TermClassification ClassifyTerms(Job& job, const TripleSet& triples,
                                 const std::vector<Id>& type_predicates, CategoryMap& categories,
                                 MemoryAccount& memory) {
  const Image& image = triples.image();
  const Id end_of_literals = Dictionary(image).LowerBound("<");
  const Id end_of_triple_terms = Dictionary(image).LowerBound("<=");
  // The caller has already reserved the memory for one cursor.
  const uint64_t cursor_bytes = TermCursorBytes(image) + 1;
  const size_t workers =
      std::min<uint64_t>(1 + memory.available() / 2 / cursor_bytes, job.threads().count());
  const MemoryReservation cursors(&memory, (workers - 1) * cursor_bytes);

  DatatypeInterner datatypes(memory);
  TypeSets sets(kFirstSetCategory, job.threads().count(), memory);
  const auto fill = [&](const CategoryRange& id_range) {
    if (id_range.first < end_of_literals) {
      datatypes.CategorizeLiterals(image, id_range, std::min(id_range.end, end_of_literals),
                                   job.progress());
    }
    for (Id id = std::max(id_range.first, end_of_literals);
         id < std::min(id_range.end, end_of_triple_terms); ++id) {
      id_range[id] = kTripleTermCategory;
    }
    if (id_range.end <= end_of_triple_terms) return;
    PairReader reader(triples, kBySubject, job.progress());
    sets.Categorize(id_range, reader, type_predicates);
    reader.ForEach(id_range.AllRows(), [&](const PairBatch& pairs) {
      for (size_t i = 0; i < pairs.size; ++i) {
        Category& category = id_range[pairs.keys[i]];
        category = std::max(category, kUntypedCategory);
      }
    });
  };
  categories.Fill(fill, workers);
  return {sets.Finish(), datatypes.List()};
}

}  // namespace ingot::analysis
