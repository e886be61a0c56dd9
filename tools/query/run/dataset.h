#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "format/image/image.h"
#include "format/image/same_as.h"
#include "tools/query/query.h"
#include "tools/query/run/terms.h"

namespace ingot::sparql {

// The statements of an image that a query sees, and the ways to them. Not thread-safe.
class Dataset {
 public:
  struct Index {
    const IndexOrder* order;
    const TableReader* table;
    std::vector<std::unique_ptr<RowCursor>> idle;
  };

  // The explicit or the inferred statements, under GraphDB's name for them.
  struct PseudoGraph {
    Id id = 0;
    bool inferred = false;
    bool listed = false;  // By FROM NAMED.
  };

  // A cursor on loan, so that a plan needs only as many as it uses at once.
  class Cursor {
   public:
    Cursor(Dataset& dataset, Index& index);
    ~Cursor() { index_.idle.push_back(std::move(cursor_)); }
    RowCursor* operator->() const { return cursor_.get(); }

   private:
    Index& index_;
    std::unique_ptr<RowCursor> cursor_;
  };

  Dataset(const Image& image, const QueryDataset& named, const QueryOptions& options, Terms& terms,
          QueryMemory& memory);

  // In the order of kIndexOrders.
  std::vector<Index>& indexes() { return indexes_; }
  bool Sees(Status status) const { return status == Status::kInferred ? inferred_ : explicit_; }
  // Whether it sees the rows of an index, no fewer and no more.
  bool SeesEveryStatus() const;

  // Null if owl:sameAs joins no names in the image.
  SameAsClasses* same_as();
  // Otherwise only representatives are seen.
  bool expands_same_as() const { return expands_same_as_; }
  // Those that the query names.
  const std::vector<PseudoGraph>& pseudo_graphs() const { return pseudo_graphs_; }
  // Whether `iri`, whose id is `id`, is that of a pseudo-graph.
  bool NotePseudoGraph(std::string_view iri, Id id, bool listed);

  // The graphs that make up the default graph, sorted. Empty if all do.
  const std::optional<std::vector<Id>>& default_graphs() const { return default_graphs_; }
  bool InDefaultGraph(Id graph) const {
    return !default_graphs_ || std::ranges::binary_search(*default_graphs_, graph);
  }
  // Requires: a statement has `graph`.
  bool IsNamed(Id graph) const {
    return only_listed_ ? std::ranges::binary_search(*named_graphs_, graph)
                        : graph != kDefaultGraph;
  }

  // Both are sorted, and read when they are first needed.
  const Vector<Id>& named_graphs();
  const Vector<Id>& predicates();

 private:
  Vector<Id> FormatCountOf(TermPosition place);

  const Image& image_;
  QueryMemory& memory_;
  std::vector<Index> indexes_;
  bool explicit_ = true;
  bool inferred_;
  bool has_aliases_;
  bool expands_same_as_ = true;
  std::unique_ptr<SameAsClasses> same_as_;
  std::vector<PseudoGraph> pseudo_graphs_;
  bool only_listed_ = false;
  std::optional<std::vector<Id>> default_graphs_;
  std::optional<Vector<Id>> named_graphs_;
  std::optional<Vector<Id>> predicates_;
};

}  // namespace ingot::sparql
