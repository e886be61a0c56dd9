#include "tools/analysis/summary/summary.h"

#include <fmt/core.h>

#include "base/path.h"
#include "format/rdf/vocabulary.h"
#include "tools/analysis/scan/rdfs.h"
#include "tools/analysis/scan/sorted.h"
#include "tools/analysis/scan/type_sets.h"
#include "tools/analysis/summary/ports.h"

namespace ingot::analysis {
namespace {

// With the slack of its vector, and what a check needs.
constexpr uint64_t kEdgeBytes = 128;
constexpr uint64_t kNodeBytes = 256;

std::string FreshNamespace(const Image& image) {
  Dictionary dictionary(image);
  for (uint64_t attempt = 1;; ++attempt) {
    std::string name =
        attempt == 1 ? "urn:ingot:summary:" : fmt::format("urn:ingot:summary{}:", attempt);
    const Id next = dictionary.LowerBound("<" + name);
    if (next > image.manifest().terms() || !dictionary.Term(next).starts_with("<" + name))
      return name;
  }
}

class Partitioner {
 public:
  Partitioner(Job& job, const Image& image, const SummaryOptions& options, Budget& budget)
      : job_(job),
        budget_(budget),
        tuning_(options.tuning != nullptr ? *options.tuning : ScanTuning()),
        triples_(image, options.graph),
        type_(triples_.Find(rdf::kType)),
        end_of_literals_(Dictionary(image).LowerBound("<")),
        summary_{.name = std::string(BaseName(AbsolutePath(image.path()))),
                 .prefixes = image.manifest().prefixes,
                 .graph = options.graph,
                 .omits_inferred = image.manifest().inferred > 0,
                 .kind = options.kind,
                 .fresh_namespace = FreshNamespace(image)} {}

  Summary Run() && {
    job_.progress().BeginPhase("schema");
    ListTerms();
    const size_t workers =
        std::clamp<uint64_t>(budget_.left() / 4 / (Ports::kBytesPerPredicate * data_.size() + 1), 1,
                             job_.threads().count());
    const Loan loan(budget_, (workers + 1) * Ports::kBytesPerPredicate * data_.size());
    ports_.assign(workers, Ports(data_.size()));
    term_marks_.resize(kept_.size());
    Marks marks(job_, triples_, budget_, tuning_);
    if (summary_.kind == SummaryKind::kBaseline) {
      Baseline(marks);
    } else {
      Refined(marks);
    }
    summary_.node_of_term.assign(summary_.terms.size(), kNoVertex);
    for (size_t i = 0; i < kept_.size(); ++i) {
      if (term_marks_[i] != 0) summary_.node_of_term[TermVertex(kept_[i])] = nodes_[term_marks_[i]];
    }
    MergeEdges(summary_.edges);
    job_.progress().EndPhase();
    return std::move(summary_);
  }

 private:
  void Keep(Id id) {
    budget_.Take(3 * sizeof(Id));
    kept_.push_back(id);
  }

  // Also copies the schema.
  void ListTerms() {
    std::vector<Id> special{type_};
    std::vector<std::array<Id, 3>> schema;
    PairReader reader(triples_, kByObject, job_.progress());
    for (const auto term : {rdfs::kSubClassOf, rdfs::kSubPropertyOf, rdfs::kDomain, rdfs::kRange}) {
      reader.ForEach(Range::Of(special.emplace_back(triples_.Find(term))), [&](const Pairs& pairs) {
        budget_.Take(kEdgeBytes * pairs.size);
        for (size_t i = 0; i < pairs.size; ++i) {
          schema.push_back({pairs.far[i], pairs.predicate, pairs.near[i]});
          kept_.insert(kept_.end(), {pairs.far[i], pairs.near[i]});
        }
      });
    }
    for (Id next = 1; next != kNoId;) {
      reader.While(Range::Of(type_, std::exchange(next, kNoId)), [&](const Pairs& pairs) {
        Keep(pairs.near[0]);
        next = pairs.near[0] + 1;
        return false;
      });
    }
    RowCursor counts(triples_.image().counts());
    for (counts.Seek({kPredicate}); !counts.Peek().empty(); counts.Skip(1)) {
      const Row row = counts.Peek()[0];
      if (row[0] != kPredicate) break;
      Keep(row[1]);
      if (std::ranges::count(special, row[1]) == 0) data_.push_back(row[1]);
    }
    SortDistinct(data_);
    SortDistinct(kept_);
    SpellTerms();
    for (const auto& [subject, predicate, object] : schema) {
      summary_.edges.push_back({TermVertex(subject), TermVertex(predicate), TermVertex(object), 1});
    }
  }

  void SpellTerms() {
    Dictionary dictionary(triples_.image());
    std::vector<std::string>& terms = summary_.terms;
    terms.reserve(kept_.size() + 1);
    for (const Id id : kept_) terms.push_back(budget_.Keep(dictionary.Term(id)));
    type_vertex_ = RankOf(terms, std::string(rdf::kType));
    if (!Contains(kept_, type_)) terms.emplace(terms.begin() + type_vertex_, rdf::kType);
  }

  Vertex TermVertex(Id id) const {
    const Vertex rank = RankOf(kept_, id);
    return rank + (summary_.terms.size() > kept_.size() && rank >= type_vertex_ ? 1 : 0);
  }

  void VisitPorts(const Slice& slice) {
    for (const Side side : {kBySubject, kByObject}) {
      PairReader(triples_, side, job_.progress()).ForEach(slice.AllRows(), [&](const Pairs& pairs) {
        if (!Contains(data_, pairs.predicate)) return;
        ports_[slice.worker].Visit(slice, RankOf(data_, pairs.predicate), side, pairs);
      });
    }
  }

  void EndSlice(const Slice& slice) {
    ports_[slice.worker].CountResources(slice, end_of_literals_);
    for (size_t i = RankOf(kept_, slice.first); i < kept_.size() && kept_[i] < slice.end; ++i) {
      term_marks_[i] = slice[kept_[i]];
    }
  }

  Vertex AddNode(const SummaryNode& node) {
    budget_.Take(kNodeBytes);
    summary_.nodes.push_back(node);
    return static_cast<Vertex>(summary_.terms.size() + summary_.nodes.size() - 1);
  }

  void AddEdge(const Edge& edge) {
    budget_.Take(kEdgeBytes);
    summary_.edges.push_back(edge);
  }

  // A node for each group of fused ports that has resources.
  void AddPortNodes() {
    Ports& ports = ports_[0];
    for (size_t i = 1; i < ports_.size(); ++i) ports.Absorb(ports_[i]);
    const Mark end = Ports::End(data_.size());
    std::vector<SummaryNode> groups(end);
    for (Mark port = 0; port < end; ++port) {
      groups[ports.Find(port)].resources += ports.ResourcesAt(port).resources;
      groups[ports.Find(port)].literals += ports.ResourcesAt(port).literals;
    }
    nodes_.resize(std::max<size_t>(nodes_.size(), end), kNoVertex);
    for (Mark port = 0; port < end; ++port) {
      nodes_[port] = groups[port].resources > 0 ? AddNode(groups[port]) : nodes_[ports.Find(port)];
    }
  }

  void Baseline(Marks& marks) {
    std::vector<KeyTable> typed;
    while (typed.size() < ports_.size()) typed.emplace_back(budget_);
    const auto fill = [&](const Slice& slice) {
      VisitPorts(slice);
      PairReader reader(triples_, kBySubject, job_.progress());
      reader.ForEach(slice.RowsOf(type_), [&](const Pairs& pairs) {
        for (size_t i = 0; i < pairs.size; ++i) {
          Mark& mark = slice[pairs.near[i]];
          mark = std::max(mark, Ports::kOnlyTyped);
          ++typed[slice.worker].At(mark, pairs.far[i]);
        }
      });
      EndSlice(slice);
    };
    marks.Fill(fill, ports_.size(), false);
    AddPortNodes();
    for (size_t i = 0; i < data_.size(); ++i) {
      if (ports_[0].TriplesOf(i) == 0) continue;
      AddEdge({nodes_[Ports::Of(i, kBySubject)], TermVertex(data_[i]),
               nodes_[Ports::Of(i, kByObject)], ports_[0].TriplesOf(i)});
    }
    for (; !typed.empty(); typed.pop_back()) {
      typed.back().ForEach([&](const KeyTable::Entry& entry) {
        AddEdge({nodes_[entry.first], type_vertex_, TermVertex(entry.second), entry.value});
      });
    }
  }

  void Refined(Marks& marks) {
    TypeSets type_sets(Ports::End(data_.size()), ports_.size(), budget_);
    const auto fill = [&](const Slice& slice) {
      PairReader reader(triples_, kBySubject, job_.progress());
      type_sets.MarkSlice(slice, reader, {type_});
      VisitPorts(slice);
      EndSlice(slice);
    };
    marks.Fill(fill, ports_.size());
    std::vector<TypeSets::Set> sets = type_sets.Finish();
    marks.Prepare(kBySubject);
    if (!sets.empty()) nodes_.resize(sets.back().mark + 1, kNoVertex);
    std::ranges::sort(sets, {}, &TypeSets::Set::classes);
    for (const TypeSets::Set& set : sets) {
      const Vertex node = nodes_[set.mark] = AddNode({set.resources});
      for (const Id id : set.classes) AddEdge({node, type_vertex_, TermVertex(id), set.resources});
    }
    AddPortNodes();
    for (const Cell& cell : marks.Cells([&](Id id) { return Contains(data_, id); })) {
      AddEdge(
          {nodes_[cell.subject], TermVertex(cell.predicate), nodes_[cell.object], cell.triples});
    }
  }

  Job& job_;
  Budget& budget_;
  ScanTuning tuning_;
  Triples triples_;
  Id type_;
  Id end_of_literals_;
  Summary summary_;

  std::vector<Id> kept_;  // The ids of the summary's terms.
  std::vector<Id> data_;  // The predicates but for rdf:type and those of the schema.
  Vertex type_vertex_ = 0;
  std::vector<Mark> term_marks_;  // For each of `kept_`.
  std::vector<Ports> ports_;      // For each worker.
  std::vector<Vertex> nodes_;     // For each mark.
};

}  // namespace

Vertex Summary::Find(std::string_view term) const {
  const auto found = std::lower_bound(terms.begin(), terms.end(), term);
  return found != terms.end() && *found == term ? static_cast<Vertex>(found - terms.begin())
                                                : kNoVertex;
}

void MergeEdges(std::vector<Edge>& edges) {
  std::ranges::sort(edges, {}, &Edge::triple);
  size_t size = 0;
  for (const Edge& edge : edges) {
    if (size > 0 && edges[size - 1].triple() == edge.triple()) {
      edges[size - 1].statements += edge.statements;
    } else {
      edges[size++] = edge;
    }
  }
  edges.resize(size);
}

Summary Partition(Job& job, const Image& image, const SummaryOptions& options, Budget& budget) {
  const Loan cursor(budget, TermCursorBytes(image));
  return Partitioner(job, image, options, budget).Run();
}

}  // namespace ingot::analysis
