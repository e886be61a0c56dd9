#pragma once

// The RDF dataset of a query: which statements are visible, and the indexes that contain them.

#include <memory>
#include <optional>
#include <vector>

#include "format/image/image.h"
#include "format/image/same_as.h"
#include "tools/query/common/query_options.h"
#include "tools/query/run/term_store.h"

namespace ingot::sparql {

// Applies FROM, FROM NAMED and the query's options to an image. Not thread-safe.
class Dataset {
 public:
  struct Index {
    const IndexOrder* order;
    const TableReader* table;
    std::vector<std::unique_ptr<RowCursor>> idle;
  };

  // GraphDB's pseudo-graph of all explicit statements, or of all inferred ones.
  struct PseudoGraph {
    Id id = 0;
    bool inferred = false;
    bool listed = false;  // Whether FROM NAMED lists it.
  };

  // A cursor borrowed from the index's pool, so that a plan needs only as many as it uses at once.
  class PooledCursor {
   public:
    PooledCursor(Dataset& dataset, Index& index);
    ~PooledCursor() { index_.idle.push_back(std::move(cursor_)); }
    RowCursor* operator->() const { return cursor_.get(); }

   private:
    Index& index_;
    std::unique_ptr<RowCursor> cursor_;
  };

  Dataset(const Image& image, const QueryDataset& named, const QueryOptions& options,
          TermStore& terms, QueryMemory& memory);

  // The indexes are in the order of kIndexOrders.
  std::vector<Index>& indexes() { return indexes_; }
  bool IsVisible(Status status) const {
    return status == Status::kInferred ? inferred_ : explicit_;
  }
  // Whether the visible statements are exactly the rows of an index, as far as status and
  // owl:sameAs are concerned.
  bool EqualsStoredRows() const;

  // Returns null if the image has no owl:sameAs aliases.
  SameAsClasses* same_as();
  // Whether aliases are visible. If not, only their representatives are.
  bool expands_same_as() const { return expands_same_as_; }
  // The pseudo-graphs that the query mentions.
  const std::vector<PseudoGraph>& pseudo_graphs() const { return pseudo_graphs_; }
  // If `iri`, whose id is `id`, names a pseudo-graph, adds it to pseudo_graphs() and returns true.
  bool RegisterPseudoGraph(std::string_view iri, Id id, bool listed);

  // The sorted ids of the graphs that make up the default graph, or nullopt if all graphs do.
  const std::optional<std::vector<Id>>& default_graphs() const { return default_graphs_; }
  bool InDefaultGraph(Id graph) const {
    return !default_graphs_ || std::ranges::binary_search(*default_graphs_, graph);
  }
  // Whether `graph` is a named graph of the dataset. Requires: some statement is in `graph`.
  bool IsNamed(Id graph) const {
    return only_listed_ ? std::ranges::binary_search(*named_graphs_, graph)
                        : graph != kDefaultGraph;
  }

  // Both lists are sorted, and are read on first use.
  const Vector<Id>& named_graphs();
  const Vector<Id>& predicates();

 private:
  // Returns the graphs or the predicates that the image's table of counts lists.
  Vector<Id> ReadCountedIds(TermPosition position);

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
