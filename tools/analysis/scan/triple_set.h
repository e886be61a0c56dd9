#pragma once

// Reads the explicit statements of an image as a set of triples, from the pso and pos indexes.
// A triple that occurs in several graphs is read once.

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "base/job.h"
#include "base/progress.h"
#include "format/image/image.h"

namespace ingot::analysis {

// Selects the index. Within a predicate, triples are sorted by their *key*, which is the subject or
// the object. The other of the two is their *value*.
enum Side : uint8_t { kBySubject, kByObject };

inline constexpr Id kNoId = 0;
inline constexpr Id kEndOfIds = ~Id{0};

// A batch of triples with one predicate, sorted by key and value.
struct PairBatch {
  Id predicate;
  const Id* keys;
  const Id* values;
  size_t size;
};

// Selects the index rows in [from, to) whose key is in [first, end).
struct PairRange {
  Row from{};
  Row to{kEndOfIds};
  Id first = 0;
  Id end = kEndOfIds;

  static PairRange Of(Id predicate, Id first = 0, Id end = kEndOfIds) {
    return {{predicate}, {predicate + 1}, first, end};
  }
};

// The triples of one graph or of all graphs. Immutable.
class TripleSet {
 public:
  // `graph` is an IRI, a blank node or "default". Without it, the set is the union of all graphs.
  // Throws Error if the image has no such graph.
  TripleSet(const Image& image, const std::optional<std::string>& graph);

  const Image& image() const { return image_; }
  const TableReader& index(Side side) const { return *indexes_[side]; }
  const std::optional<Id>& graph() const { return graph_; }
  // Returns the id of `term`, or kNoId, which matches no triple, if the image lacks it.
  Id Find(std::string_view term) const;

 private:
  const Image& image_;
  std::array<const TableReader*, 2> indexes_;
  std::optional<Id> graph_;
};

// A cursor that delivers the triples of a range in batches. Not thread-safe.
class PairReader {
 public:
  PairReader(const TripleSet& triples, Side side, Progress& progress);
  // Reads a table whose rows start with (predicate, key, value), without filtering them.
  PairReader(const TableReader& table, Progress& progress);

  // Passes batches of at most kRowsPerBlock pairs to `visit`. Throws Interrupted.
  void ForEach(const PairRange& range, const std::function<void(const PairBatch&)>& visit);
  // Like ForEach, but stops when `visit` returns false.
  void ForEachWhile(const PairRange& range, const std::function<bool(const PairBatch&)>& visit);

 private:
  // Drops inferred statements, statements of other graphs, and repeated triples.
  PairBatch Filter(RowSpan rows);

  RowCursor cursor_;
  Progress& progress_;
  bool filters_ = false;
  std::optional<Id> graph_;
  Rows filtered_{kRowsPerBlock};
  Row last_{};
};

// Divides a table into about `count` ranges of equal size. Rows with the same predicate and key
// stay in one range.
std::vector<PairRange> SplitRows(const TableReader& table, size_t count);

// Returns the memory that an analysis must reserve for one dictionary cursor.
inline uint64_t TermCursorBytes(const Image& image) {
  return StringCursor::PeakBytes(image.dictionary().table());
}

// Throws Error, naming the required --memory, if the image's largest term does not fit.
void RequireAnalysisMemory(Job& job, const Image& image);

}  // namespace ingot::analysis
