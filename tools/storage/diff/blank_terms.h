#pragma once

#include <map>
#include <string>
#include <vector>

#include "base/job.h"
#include "format/image/image.h"

namespace ingot::diff {

// Tells the terms of an image that are blank nodes, or triple terms with one inside.
class BlankTerms {
 public:
  // Triple terms without their labels, each with a number. Two images share one.
  using Outlines = std::map<std::string, uint64_t>;

  struct Nested {
    Id id = 0;
    uint64_t outline = 0;
    std::vector<uint32_t> nodes;  // From left to right.
  };

  explicit BlankTerms(const Image& image);

  // From the ids alone: false if none is a blank node or a triple term.
  bool MayBeIn(const IdStatement& ids) const;

  // What ReadTripleTerms will set aside, and at most how many nodes() it will find.
  struct Estimate {
    uint64_t bytes = 0;
    uint64_t nodes = 0;
  };
  Estimate Measure(Progress& progress) const;

  // Reads the triple terms, and sets aside the memory for those with blank nodes.
  // Requires: the job has that memory. All that follows requires this.
  void ReadTripleTerms(Job& job, Outlines& outlines);

  // Nodes are numbered from zero. Some may occur only inside triple terms.
  uint32_t nodes() const { return nodes_; }
  bool IsNode(Id id) const { return id >= first_blank_; }
  uint32_t NodeOf(Id id) const { return static_cast<uint32_t>(id - first_blank_); }
  // Null unless `id` is a triple term with a blank node.
  const Nested* FindNested(Id id) const;

  // Calls `visit(node)` for each use of a node in the term, from left to right.
  template <class Visit>
  void ForEachNode(Id id, Visit visit) const {
    if (IsNode(id)) {
      visit(NodeOf(id));
    } else if (const Nested* nested = FindNested(id)) {
      for (const uint32_t node : nested->nodes) visit(node);
    }
  }

 private:
  bool IsTripleTerm(Id id) const { return id >= first_triple_ && id < end_triple_; }
  uint32_t Checked(uint64_t nodes) const;

  const Image* image_;
  Id first_triple_;
  Id end_triple_;
  Id first_blank_;
  uint32_t nodes_ = 0;
  std::vector<Nested> nested_;  // By id.
};

}  // namespace ingot::diff
