#pragma once

// The explicit statements of an image as a set of triples: one that stands in several graphs counts
// once.

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "base/job.h"
#include "base/progress.h"
#include "format/image/image.h"

namespace ingot::analysis {

// The end of a triple by which those of a predicate are sorted: its *near* end. The other is *far*.
enum Side : uint8_t { kBySubject, kByObject };

inline constexpr Id kNoId = 0;
inline constexpr Id kEndOfIds = ~Id{0};

// Some triples of one predicate, in order.
struct Pairs {
  Id predicate;
  const Id* near;
  const Id* far;
  size_t size;
};

// The rows from the key `from` up to `to`, of which the near end is from `first` up to `end`.
struct Range {
  Row from{};
  Row to{kEndOfIds};
  Id first = 0;
  Id end = kEndOfIds;

  static Range Of(Id predicate, Id first = 0, Id end = kEndOfIds) {
    return {{predicate}, {predicate + 1}, first, end};
  }
};

// Immutable.
class Triples {
 public:
  // `graph` is an IRI, a blank node or "default"; without one, all graphs count.
  // Throws Error if the image has no such graph.
  Triples(const Image& image, const std::optional<std::string>& graph);

  const Image& image() const { return image_; }
  const TableReader& index(Side side) const { return *indexes_[side]; }
  const std::optional<Id>& graph() const { return graph_; }
  // kNoId, which no triple has, if there is no such term.
  Id Find(std::string_view term) const;

 private:
  const Image& image_;
  std::array<const TableReader*, 2> indexes_;
  std::optional<Id> graph_;
};

// Not thread-safe.
class PairReader {
 public:
  PairReader(const Triples& triples, Side side, Progress& progress);
  // For a table of rows (predicate, near, anything), all of which count.
  PairReader(const TableReader& table, Progress& progress);

  // Gives at most kRowsPerBlock pairs at a time. Throws Interrupted when asked to stop.
  void ForEach(const Range& range, const std::function<void(const Pairs&)>& take);
  // The same, until `take` returns false.
  void While(const Range& range, const std::function<bool(const Pairs&)>& take);

 private:
  Pairs Select(RowSpan rows);

  RowCursor cursor_;
  Progress& progress_;
  bool selects_ = false;
  std::optional<Id> graph_;
  Rows selected_{kRowsPerBlock};
  Row last_{};
};

// Cuts a table into about `count` ranges of equal size, never between two rows with the same
// predicate and near end.
std::vector<Range> SplitRows(const TableReader& table, size_t count);

// What an analysis takes from its Budget for one cursor on the dictionary.
inline uint64_t TermCursorBytes(const Image& image) {
  return StringCursor::PeakBytes(image.dictionary().table());
}

// Throws Error, naming the --memory that is needed, if the largest term is too large to analyse.
void RequireMemoryToAnalyse(Job& job, const Image& image);

}  // namespace ingot::analysis
