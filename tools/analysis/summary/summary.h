#pragma once

// Builds a small graph that summarizes an image's explicit statements (docs/analysis.md,
// "Summaries"). The method is from Čebirić, Goasdoué and Manolescu, "Query-Oriented Summarization
// of RDF Graphs".

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <tuple>
#include <vector>

#include "format/image/image.h"
#include "tools/analysis/scan/analysis_memory.h"

namespace ingot::analysis {

struct ScanTuning;

enum class SummaryKind : uint8_t { kBaseline, kRefined };

inline std::string_view ToString(SummaryKind kind) {
  return kind == SummaryKind::kBaseline ? "baseline" : "refined";
}

struct SummaryOptions {
  SummaryKind kind = SummaryKind::kBaseline;
  std::optional<std::string> graph;  // An IRI, or "default".
  const ScanTuning* tuning = nullptr;
};

// Numbers a summary's retained terms first, and then its nodes.
using Vertex = uint32_t;
inline constexpr Vertex kNoVertex = ~Vertex{0};

// A node represents a set of resources.
struct SummaryNode {
  uint64_t resources = 0;
  uint64_t literals = 0;  // How many of `resources` are literals.
};

struct Edge {
  Vertex subject;
  Vertex predicate;
  Vertex object;
  uint64_t statements = 0;  // Zero for an edge that is only entailed.

  auto triple() const { return std::tuple(subject, predicate, object); }
};

struct Summary {
  std::string name;  // The name of the image.
  std::map<std::string, std::string> prefixes;
  std::optional<std::string> graph;  // SummaryOptions::graph
  bool omits_inferred = false;       // Whether the image has inferred statements.
  SummaryKind kind = SummaryKind::kBaseline;
  bool saturated = false;
  // Whether saturation derived schema or rdf:type triples from data triples. The terms of those
  // triples were merged into nodes, so the summary then proves nothing.
  bool data_entails_schema = false;
  std::string fresh_namespace;  // For the IRIs of nodes. No IRI in the image starts with it.

  // The terms that are retained unchanged: predicates, classes, schema terms and rdf:type. Sorted.
  std::vector<std::string> terms;
  // The node of each term that also occurs as data, or else kNoVertex. SplitByClass clears it.
  std::vector<Vertex> node_of_term;
  std::vector<SummaryNode> nodes;
  std::vector<Edge> edges;  // Sorted, distinct.

  bool IsTerm(Vertex vertex) const { return vertex < terms.size(); }
  const SummaryNode& NodeAt(Vertex vertex) const { return nodes[vertex - terms.size()]; }
  // Returns kNoVertex if `term` is not retained.
  Vertex Find(std::string_view term) const;
};

// Builds a quotient graph, in which each resource belongs to exactly one node. That is the baseline
// summary, or the refined summary with a node for each combination of classes.
// Throws Error if it exceeds `memory`. Also throws DamageError and Interrupted.
Summary BuildQuotient(Job& job, const Image& image, const SummaryOptions& options,
                      MemoryAccount& memory);

// Turns the refined quotient into the refined summary, which has a node for each class.
void SplitByClass(Summary& summary, MemoryAccount& memory, Progress& progress);

// Adds the edges that rdfs:subClassOf, subPropertyOf, domain and range entail.
void Saturate(Summary& summary, MemoryAccount& memory, Progress& progress);

// Sorts `edges`, and merges equal triples by adding their counts.
void MergeEdges(std::vector<Edge>& edges);

}  // namespace ingot::analysis
