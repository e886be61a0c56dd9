#pragma once

// Numbers the terms that tie statements to one file: blank nodes, and triple terms that contain
// one. Both are called nodes here.

#include <vector>

#include "format/image/image.h"
#include "runtime/workspace.h"
#include "tools/common/term_store.h"

namespace ingot::split {

// The const members are thread-safe.
class NodeNumbers {
 public:
  // Reads the triple terms of `image`.
  NodeNumbers(Workspace& workspace, const Image& image);

  // Nodes are numbered from 1 to count().
  uint64_t count() const { return triple_terms_ + end_ - first_blank_node_; }

  // Returns zero if the term is not a node. That includes the id after the dictionary's last, which
  // may name the graph of inferred statements.
  uint64_t NodeOf(Id id) const {
    if (id >= first_blank_node_) {
      if (id > end_) ThrowUnknownId(id);
      return id == end_ ? 0 : triple_terms_ + 1 + id - first_blank_node_;
    }
    const uint64_t index = id - first_triple_term_;
    if (index >= triple_terms_) return 0;
    const uint64_t mark = index >> mark_shift_;
    return (marks_[mark / 64] >> mark % 64 & 1) != 0 ? index + 1 : 0;
  }

  // Returns the highest node of a statement, or zero if it has none.
  uint64_t HighestNodeOf(const IdStatement& ids) const {
    return std::max({NodeOf(ids[kSubject]), NodeOf(ids[kObject]), NodeOf(ids[kGraph])});
  }

  // Rows of two nodes, which connect the triple terms with their blank nodes. The table belongs to
  // the workspace.
  const Table& links() const { return links_; }

 private:
  Table SortLabels(Workspace& workspace, const Image& image);
  Table LinkLabels(Workspace& workspace, const Image& image, const Table& labels) const;

  Id first_triple_term_;
  Id first_blank_node_;
  Id end_;
  uint64_t triple_terms_;  // Zero if none of them contains a blank node.
  // One bit for each 2^mark_shift_ triple terms tells whether any of them contains a blank node.
  std::vector<uint64_t> marks_;
  int mark_shift_ = 0;
  Table links_;
};

}  // namespace ingot::split
