#pragma once

// Finds and numbers the blank nodes of an image, including those inside triple terms.

#include <map>
#include <string>
#include <vector>

#include "base/job.h"
#include "format/image/image.h"

namespace ingot::diff {

// Identifies the terms that are blank nodes, or triple terms that contain one.
class BlankNodeTerms {
 public:
  // Assigns a number to each triple term with its labels removed. Both images share one map.
  using Skeletons = std::map<std::string, uint64_t>;

  // A triple term that contains blank nodes.
  struct TripleTerm {
    Id id = 0;
    uint64_t skeleton = 0;
    std::vector<uint32_t> nodes;  // In order of occurrence.
  };

  explicit BlankNodeTerms(const Image& image);

  // Returns whether any of `ids` is a blank node or a triple term. It reads no terms.
  bool MayHaveBlankNodes(const IdStatement& ids) const;

  // The memory that ReadTripleTerms will reserve, and an upper bound for nodes().
  struct Estimate {
    uint64_t bytes = 0;
    uint64_t nodes = 0;
  };
  Estimate EstimateSize(Progress& progress) const;

  // Reads the triple terms, and reserves job memory for those that contain blank nodes. It must be
  // called before any of the functions below. Requires: the job has the estimated memory.
  void ReadTripleTerms(Job& job, Skeletons& skeletons);

  // Returns the number of nodes. They are numbered from zero, and some may occur only inside
  // triple terms.
  uint32_t nodes() const { return nodes_; }
  bool IsNode(Id id) const { return id >= first_blank_; }
  uint32_t NodeOf(Id id) const { return static_cast<uint32_t>(id - first_blank_); }
  // Returns null unless `id` is a triple term that contains a blank node.
  const TripleTerm* FindTripleTerm(Id id) const;

  // Calls `visit(node)` for each occurrence of a blank node in the term, from left to right.
  template <class Visit>
  void ForEachNode(Id id, Visit visit) const {
    if (IsNode(id)) {
      visit(NodeOf(id));
    } else if (const TripleTerm* triple_term = FindTripleTerm(id)) {
      for (const uint32_t node : triple_term->nodes) visit(node);
    }
  }

 private:
  bool IsTripleTerm(Id id) const { return id >= first_triple_ && id < end_triple_; }
  uint32_t CheckNodeCount(uint64_t nodes) const;

  const Image* image_;
  Id first_triple_;
  Id end_triple_;
  Id first_blank_;
  uint32_t nodes_ = 0;
  std::vector<TripleTerm> triple_terms_;  // Sorted by id.
};

}  // namespace ingot::diff
