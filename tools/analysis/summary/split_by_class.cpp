// Replaces a summary's node for each combination of classes with a node for each class.

#include "format/rdf/vocabulary.h"
#include "tools/analysis/scan/key_table.h"
#include "tools/analysis/scan/sorted_vector.h"
#include "tools/analysis/summary/summary.h"

namespace ingot::analysis {

void SplitByClass(Summary& summary, MemoryAccount& memory, Progress& progress) {
  CHECK(summary.kind == SummaryKind::kRefined && !summary.saturated);
  const Vertex type = summary.Find(rdf::kType);
  const auto first_node = static_cast<Vertex>(summary.terms.size());
  std::vector<Vertex> classes;
  for (const Edge& edge : summary.edges) {
    if (edge.predicate == type) classes.push_back(edge.object);
  }
  SortDistinct(classes);

  std::vector<SummaryNode> nodes(classes.size());
  std::vector<std::vector<Vertex>> new_nodes_of(summary.nodes.size());
  for (const Edge& edge : summary.edges) {
    if (edge.predicate != type) continue;
    const uint32_t ordinal = OrdinalOf(classes, edge.object);
    nodes[ordinal].resources += edge.statements;
    new_nodes_of[edge.subject - first_node].push_back(first_node + ordinal);
  }
  for (size_t i = 0; i < new_nodes_of.size(); ++i) {
    if (!new_nodes_of[i].empty()) continue;
    new_nodes_of[i].push_back(static_cast<Vertex>(first_node + nodes.size()));
    nodes.push_back(summary.nodes[i]);
  }

  KeyTable counts(memory);
  const auto add = [&](Vertex subject, const Edge& edge, Vertex object) {
    counts.At(uint64_t{subject} << 32 | object, edge.predicate + 1) += edge.statements;
  };
  for (const Edge& edge : summary.edges) {
    progress.ThrowIfStopRequested();
    if (summary.IsTerm(edge.subject)) {
      add(edge.subject, edge, edge.object);
    } else if (edge.predicate == type) {
      add(first_node + OrdinalOf(classes, edge.object), edge, edge.object);
    } else {
      for (const Vertex subject : new_nodes_of[edge.subject - first_node]) {
        for (const Vertex object : new_nodes_of[edge.object - first_node])
          add(subject, edge, object);
      }
    }
  }
  memory.Reserve(counts.size() * sizeof(Edge));
  summary.edges.clear();
  summary.edges.reserve(counts.size());
  counts.ForEach([&](const KeyTable::Entry& entry) {
    summary.edges.push_back({static_cast<Vertex>(entry.first >> 32),
                             static_cast<Vertex>(entry.second - 1),
                             static_cast<Vertex>(entry.first), entry.value});
  });
  MergeEdges(summary.edges);
  summary.nodes = std::move(nodes);
  summary.node_of_term.clear();
}

}  // namespace ingot::analysis
