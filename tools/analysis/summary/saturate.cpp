// Applies the RDFS entailment rules rdfs2, 3, 5, 7, 9 and 11 to a summary in memory.

#include "format/rdf/term.h"
#include "format/rdf/vocabulary.h"
#include "tools/analysis/scan/key_table.h"
#include "tools/analysis/scan/rdfs.h"
#include "tools/analysis/summary/summary.h"

namespace ingot::analysis {
namespace {

class Saturation {
 public:
  Saturation(Summary& summary, MemoryAccount& memory)
      : summary_(summary),
        memory_(memory),
        known_(memory),
        type_(summary.Find(rdf::kType)),
        subclass_(summary.Find(rdfs::kSubClassOf)),
        subproperty_(summary.Find(rdfs::kSubPropertyOf)),
        domain_(summary.Find(rdfs::kDomain)),
        range_(summary.Find(rdfs::kRange)) {
    for (const Edge& edge : summary.edges) {
      InsertKnown(edge);
      if (IsSchema(edge.predicate)) stated_.push_back(edge);
    }
  }

  // Edges are joined only with the stated schema, not with its closure, because derived edges are
  // appended and processed in turn. Another round is needed only if the stated schema grew.
  void Run(Progress& progress) {
    for (size_t done = 0; done < stated_.size();) {
      done = stated_.size();
      schema_ = stated_;
      MergeEdges(schema_);
      for (size_t next = 0; next < summary_.edges.size(); ++next) {
        progress.ThrowIfStopRequested();
        Derive(Edge(summary_.edges[next]));
      }
    }
  }

 private:
  bool IsSchema(Vertex predicate) const {
    return predicate == subclass_ || predicate == subproperty_ || predicate == domain_ ||
           predicate == range_;
  }

  // Returns false if the edge was already known.
  bool InsertKnown(const Edge& edge) {
    const uint64_t ends = uint64_t{edge.subject} << 32 | edge.object;
    return std::exchange(known_.At(ends, edge.predicate + 1), 1) == 0;
  }

  bool Add(const Edge& edge) {
    if (!InsertKnown(edge)) return false;
    memory_.Reserve(4 * sizeof(Edge));
    summary_.edges.push_back(edge);
    return true;
  }

  template <class Visit>
  void ForEachObject(Vertex subject, Vertex predicate, Visit visit) const {
    auto edge =
        std::ranges::lower_bound(schema_, Edge{subject, predicate, 0}.triple(), {}, &Edge::triple);
    for (; edge != schema_.end() && edge->subject == subject && edge->predicate == predicate;
         ++edge) {
      visit(edge->object);
    }
  }

  void Derive(const Edge& edge) {
    ForEachObject(edge.predicate, domain_, [&](Vertex type) { Add({edge.subject, type_, type}); });
    ForEachObject(edge.predicate, range_, [&](Vertex type) { Add({edge.object, type_, type}); });
    ForEachObject(edge.predicate, subproperty_, [&](Vertex predicate) {
      const Edge entailed{edge.subject, predicate, edge.object};
      if (Add(entailed) && IsSchema(predicate)) stated_.push_back(entailed);
      summary_.data_entails_schema |=
          ((IsSchema(predicate) || predicate == type_) && !summary_.IsTerm(edge.object)) ||
          (IsSchema(predicate) && !summary_.IsTerm(edge.subject));
    });
    if (edge.predicate == type_ || edge.predicate == subclass_ || edge.predicate == subproperty_) {
      ForEachObject(edge.object, edge.predicate == type_ ? subclass_ : edge.predicate,
                    [&](Vertex ancestor) {
                      Add({edge.subject, edge.predicate, ancestor});
                    });
    }
  }

  Summary& summary_;
  MemoryAccount& memory_;
  KeyTable known_;
  Vertex type_;
  Vertex subclass_;
  Vertex subproperty_;
  Vertex domain_;
  Vertex range_;
  std::vector<Edge> stated_;  // The schema edges that are stated, or entailed by a subproperty.
  std::vector<Edge> schema_;  // A sorted copy of `stated_` from the start of the round.
};

}  // namespace

void Saturate(Summary& summary, MemoryAccount& memory, Progress& progress) {
  progress.BeginPhase("saturate");
  Saturation(summary, memory).Run(progress);
  // The rules derive generalized triples as intermediate steps. Those are not valid RDF.
  std::erase_if(summary.edges, [&](const Edge& edge) {
    return !summary.IsTerm(edge.predicate) ||
           KindOf(summary.terms[edge.predicate]) != TermKind::kIri ||
           (summary.IsTerm(edge.subject) && KindOf(summary.terms[edge.subject]) < TermKind::kIri);
  });
  MergeEdges(summary.edges);
  summary.saturated = true;
  progress.EndPhase();
}

}  // namespace ingot::analysis
