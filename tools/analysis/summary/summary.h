#pragma once

// A small graph that stands for an image's explicit statements (docs/analysis.md, "Summaries").
// After Čebirić, Goasdoué and Manolescu, "Query-Oriented Summarization of RDF Graphs".

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <tuple>
#include <vector>

#include "format/image/image.h"
#include "tools/analysis/scan/budget.h"

namespace ingot::analysis {

struct ScanTuning;

enum class SummaryKind : uint8_t { kBaseline, kRefined };

inline std::string_view Spell(SummaryKind kind) {
  return kind == SummaryKind::kBaseline ? "baseline" : "refined";
}

struct SummaryOptions {
  SummaryKind kind = SummaryKind::kBaseline;
  std::optional<std::string> graph;  // An IRI, or "default".
  const ScanTuning* tuning = nullptr;
};

// The terms of a summary are numbered first, and then its nodes.
using Vertex = uint32_t;
inline constexpr Vertex kNoVertex = ~Vertex{0};

struct SummaryNode {
  uint64_t resources = 0;
  uint64_t literals = 0;  // Among them.
};

struct Edge {
  Vertex subject;
  Vertex predicate;
  Vertex object;
  uint64_t statements = 0;  // None for one that is only entailed.

  auto triple() const { return std::tuple(subject, predicate, object); }
};

struct Summary {
  std::string name;  // The image's.
  std::map<std::string, std::string> prefixes;
  std::optional<std::string> graph;  // As in SummaryOptions.
  bool omits_inferred = false;       // Whether the image has inferred statements.
  SummaryKind kind = SummaryKind::kBaseline;
  bool saturated = false;
  // Whether saturation turned data into schema, of which the nodes have lost the details.
  bool schema_is_lost = false;
  std::string fresh_namespace;  // No IRI of the image starts with it.

  // What is kept as it is: predicates, classes, the terms of the schema, and rdf:type. Sorted.
  std::vector<std::string> terms;
  // In a partition, the node of each term that is also described as data, or else kNoVertex.
  std::vector<Vertex> node_of_term;
  std::vector<SummaryNode> nodes;
  std::vector<Edge> edges;  // Sorted, distinct.

  bool IsTerm(Vertex vertex) const { return vertex < terms.size(); }
  const SummaryNode& NodeAt(Vertex vertex) const { return nodes[vertex - terms.size()]; }
  // kNoVertex if it is not kept.
  Vertex Find(std::string_view term) const;
};

// The summary in which each resource belongs to exactly one node: the baseline summary, or the
// refined one while it still has a node for each combination of classes.
// Throws Error if it does not fit `budget`, DamageError, and Interrupted.
Summary Partition(Job& job, const Image& image, const SummaryOptions& options, Budget& budget);

// Turns a refined partition into the refined summary, with a node for each class.
void SplitByClass(Summary& summary, Budget& budget, Progress& progress);

// Adds what rdfs:subClassOf, subPropertyOf, domain and range entail.
void Saturate(Summary& summary, Budget& budget, Progress& progress);

// Sorts edges, and adds up those of the same triple.
void MergeEdges(std::vector<Edge>& edges);

}  // namespace ingot::analysis
