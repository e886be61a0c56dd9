#include "tools/analysis/summary/summary.h"

#include <fmt/core.h>

#include "base/path.h"
#include "format/rdf/vocabulary.h"
#include "tools/analysis/scan/rdfs.h"
#include "tools/analysis/scan/sorted_vector.h"
#include "tools/analysis/scan/type_sets.h"
#include "tools/analysis/summary/endpoint_sets.h"

namespace ingot::analysis {
namespace {

// These estimates include unused vector capacity and the memory that CheckQuery needs.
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

class QuotientBuilder {
 public:
  QuotientBuilder(Job& job, const Image& image, const SummaryOptions& options,
                  MemoryAccount& memory)
      : job_(job),
        memory_(memory),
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
    CollectTerms();
    const size_t workers = std::clamp<uint64_t>(
        memory_.available() / 4 / (EndpointSets::kBytesPerPredicate * data_predicates_.size() + 1),
        1, job_.threads().count());
    const MemoryReservation reservation(
        &memory_, (workers + 1) * EndpointSets::kBytesPerPredicate * data_predicates_.size());
    endpoints_.assign(workers, EndpointSets(data_predicates_.size()));
    term_categories_.resize(retained_.size());
    CategoryMap categories(job_, triples_, memory_, tuning_);
    if (summary_.kind == SummaryKind::kBaseline) {
      BuildBaseline(categories);
    } else {
      BuildRefined(categories);
    }
    summary_.node_of_term.assign(summary_.terms.size(), kNoVertex);
    for (size_t i = 0; i < retained_.size(); ++i) {
      if (term_categories_[i] != 0)
        summary_.node_of_term[TermVertex(retained_[i])] = nodes_[term_categories_[i]];
    }
    MergeEdges(summary_.edges);
    job_.progress().EndPhase();
    return std::move(summary_);
  }

 private:
  void Retain(Id id) {
    memory_.Reserve(3 * sizeof(Id));
    retained_.push_back(id);
  }

  // Collects the retained terms and the data predicates, and copies the schema triples.
  void CollectTerms() {
    std::vector<Id> non_data{type_};
    std::vector<std::array<Id, 3>> schema;
    PairReader reader(triples_, kByObject, job_.progress());
    for (const auto term : {rdfs::kSubClassOf, rdfs::kSubPropertyOf, rdfs::kDomain, rdfs::kRange}) {
      reader.ForEach(PairRange::Of(non_data.emplace_back(triples_.Find(term))),
                     [&](const PairBatch& pairs) {
                       memory_.Reserve(kEdgeBytes * pairs.size);
                       for (size_t i = 0; i < pairs.size; ++i) {
                         schema.push_back({pairs.values[i], pairs.predicate, pairs.keys[i]});
                         retained_.insert(retained_.end(), {pairs.values[i], pairs.keys[i]});
                       }
                     });
    }
    for (Id next = 1; next != kNoId;) {
      reader.ForEachWhile(PairRange::Of(type_, std::exchange(next, kNoId)),
                          [&](const PairBatch& pairs) {
                            Retain(pairs.keys[0]);
                            next = pairs.keys[0] + 1;
                            return false;
                          });
    }
    RowCursor counts(triples_.image().counts());
    for (counts.Seek({kPredicate}); !counts.Peek().empty(); counts.Skip(1)) {
      const Row row = counts.Peek()[0];
      if (row[0] != kPredicate) break;
      Retain(row[1]);
      if (std::ranges::count(non_data, row[1]) == 0) data_predicates_.push_back(row[1]);
    }
    SortDistinct(data_predicates_);
    SortDistinct(retained_);
    LoadTerms();
    for (const auto& [subject, predicate, object] : schema) {
      summary_.edges.push_back({TermVertex(subject), TermVertex(predicate), TermVertex(object), 1});
    }
  }

  void LoadTerms() {
    Dictionary dictionary(triples_.image());
    std::vector<std::string>& terms = summary_.terms;
    terms.reserve(retained_.size() + 1);
    for (const Id id : retained_) terms.push_back(RetainTerm(dictionary.Term(id), memory_));
    type_vertex_ = OrdinalOf(terms, std::string(rdf::kType));
    if (!Contains(retained_, type_)) terms.emplace(terms.begin() + type_vertex_, rdf::kType);
  }

  Vertex TermVertex(Id id) const {
    const Vertex ordinal = OrdinalOf(retained_, id);
    return ordinal + (summary_.terms.size() > retained_.size() && ordinal >= type_vertex_ ? 1 : 0);
  }

  void VisitEndpoints(const CategoryRange& id_range) {
    for (const Side side : {kBySubject, kByObject}) {
      PairReader(triples_, side, job_.progress())
          .ForEach(id_range.AllRows(), [&](const PairBatch& pairs) {
            if (!Contains(data_predicates_, pairs.predicate)) return;
            endpoints_[id_range.worker].Visit(
                id_range, OrdinalOf(data_predicates_, pairs.predicate), side, pairs);
          });
    }
  }

  void FinishRange(const CategoryRange& id_range) {
    endpoints_[id_range.worker].CountResources(id_range, end_of_literals_);
    for (size_t i = OrdinalOf(retained_, id_range.first);
         i < retained_.size() && retained_[i] < id_range.end; ++i) {
      term_categories_[i] = id_range[retained_[i]];
    }
  }

  Vertex AddNode(const SummaryNode& node) {
    memory_.Reserve(kNodeBytes);
    summary_.nodes.push_back(node);
    return static_cast<Vertex>(summary_.terms.size() + summary_.nodes.size() - 1);
  }

  void AddEdge(const Edge& edge) {
    memory_.Reserve(kEdgeBytes);
    summary_.edges.push_back(edge);
  }

  // Adds a node for each set of united endpoints that has resources.
  void AddEndpointNodes() {
    EndpointSets& endpoints = endpoints_[0];
    for (size_t i = 1; i < endpoints_.size(); ++i) endpoints.MergeFrom(endpoints_[i]);
    const Category end = EndpointSets::End(data_predicates_.size());
    std::vector<SummaryNode> groups(end);
    for (Category endpoint = 0; endpoint < end; ++endpoint) {
      groups[endpoints.Find(endpoint)].resources += endpoints.ResourcesAt(endpoint).resources;
      groups[endpoints.Find(endpoint)].literals += endpoints.ResourcesAt(endpoint).literals;
    }
    nodes_.resize(std::max<size_t>(nodes_.size(), end), kNoVertex);
    for (Category endpoint = 0; endpoint < end; ++endpoint) {
      nodes_[endpoint] = groups[endpoint].resources > 0 ? AddNode(groups[endpoint])
                                                        : nodes_[endpoints.Find(endpoint)];
    }
  }

  void BuildBaseline(CategoryMap& categories) {
    std::vector<KeyTable> type_counts;
    while (type_counts.size() < endpoints_.size()) type_counts.emplace_back(memory_);
    const auto fill = [&](const CategoryRange& id_range) {
      VisitEndpoints(id_range);
      PairReader reader(triples_, kBySubject, job_.progress());
      reader.ForEach(id_range.RowsOf(type_), [&](const PairBatch& pairs) {
        for (size_t i = 0; i < pairs.size; ++i) {
          Category& category = id_range[pairs.keys[i]];
          category = std::max(category, EndpointSets::kOnlyTyped);
          ++type_counts[id_range.worker].At(category, pairs.values[i]);
        }
      });
      FinishRange(id_range);
    };
    categories.Fill(fill, endpoints_.size(), false);
    AddEndpointNodes();
    for (size_t i = 0; i < data_predicates_.size(); ++i) {
      if (endpoints_[0].TriplesOf(i) == 0) continue;
      AddEdge({nodes_[EndpointSets::Of(i, kBySubject)], TermVertex(data_predicates_[i]),
               nodes_[EndpointSets::Of(i, kByObject)], endpoints_[0].TriplesOf(i)});
    }
    for (; !type_counts.empty(); type_counts.pop_back()) {
      type_counts.back().ForEach([&](const KeyTable::Entry& entry) {
        AddEdge({nodes_[entry.first], type_vertex_, TermVertex(entry.second), entry.value});
      });
    }
  }

  void BuildRefined(CategoryMap& categories) {
    TypeSets type_sets(EndpointSets::End(data_predicates_.size()), endpoints_.size(), memory_);
    const auto fill = [&](const CategoryRange& id_range) {
      PairReader reader(triples_, kBySubject, job_.progress());
      type_sets.Categorize(id_range, reader, {type_});
      VisitEndpoints(id_range);
      FinishRange(id_range);
    };
    categories.Fill(fill, endpoints_.size());
    std::vector<TypeSets::Set> sets = type_sets.Finish();
    categories.PrepareScan(kBySubject);
    if (!sets.empty()) nodes_.resize(sets.back().category + 1, kNoVertex);
    std::ranges::sort(sets, {}, &TypeSets::Set::classes);
    for (const TypeSets::Set& set : sets) {
      const Vertex node = nodes_[set.category] = AddNode({set.resources});
      for (const Id id : set.classes) AddEdge({node, type_vertex_, TermVertex(id), set.resources});
    }
    AddEndpointNodes();
    for (const TripleGroup& group :
         categories.CountGroups([&](Id id) { return Contains(data_predicates_, id); })) {
      AddEdge({nodes_[group.subject], TermVertex(group.predicate), nodes_[group.object],
               group.triples});
    }
  }

  Job& job_;
  MemoryAccount& memory_;
  ScanTuning tuning_;
  TripleSet triples_;
  Id type_;
  Id end_of_literals_;
  Summary summary_;

  std::vector<Id> retained_;         // The ids of the summary's terms.
  std::vector<Id> data_predicates_;  // All predicates except rdf:type and the schema predicates.
  Vertex type_vertex_ = 0;
  std::vector<Category> term_categories_;  // The category of each id in `retained_`.
  std::vector<EndpointSets> endpoints_;    // One for each worker.
  std::vector<Vertex> nodes_;              // The node of each category.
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

Summary BuildQuotient(Job& job, const Image& image, const SummaryOptions& options,
                      MemoryAccount& memory) {
  const MemoryReservation cursor(&memory, TermCursorBytes(image));
  return QuotientBuilder(job, image, options, memory).Run();
}

}  // namespace ingot::analysis
