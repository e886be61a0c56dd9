#include "tools/analysis/summary/write_summary.h"

#include <span>

#include "format/rdf/term.h"
#include "format/rdf/vocabulary.h"
#include "format/syntax/factories.h"
#include "tools/analysis/output/term_names.h"
#include "tools/analysis/scan/rdfs.h"

namespace ingot::analysis {
namespace {

// In a summary with more nodes, those without outgoing edges are drawn as rows instead of boxes.
constexpr size_t kMaxNodesWithLeaves = 16;
// A larger schema would obscure the summary, and `ingot structure` draws it better.
constexpr size_t kMaxDrawnSchemaEdges = 20;

std::string NodeName(const Summary& summary, Vertex node) {
  return fmt::format("n{}", node - summary.terms.size() + 1);
}

TermNames NamesOfEdges(const Summary& summary, const std::vector<Prefix>& fixed) {
  std::vector<bool> used(summary.terms.size() + summary.nodes.size());
  for (const Edge& edge : summary.edges) {
    used[edge.subject] = used[edge.predicate] = used[edge.object] = true;
  }
  std::vector<std::string_view> terms;
  for (size_t i = 0; i < summary.terms.size(); ++i) {
    if (used[i]) terms.emplace_back(summary.terms[i]);
  }
  return {fixed, summary.prefixes, std::move(terms)};
}

// Writes an RDF document one triple at a time.
class TripleWriter {
 public:
  TripleWriter(Syntax syntax, const std::vector<Prefix>& prefixes, TextWriter& out)
      : writer_(MakeWriter(syntax, prefixes)), out_(out) {
    writer_->WriteHeader(buffer_);
  }

  void Add(std::string_view subject, std::string_view predicate, std::string_view object) {
    const Statement before = Last();
    const Statement statement{subject, predicate, object};
    writer_->WriteStatements(before.subject.empty() ? nullptr : &before, {&statement, 1}, buffer_);
    out_.AddRaw(std::exchange(buffer_, {}));
    last_ = {std::string(subject), std::string(predicate), std::string(object)};
  }

  void AddCount(std::string_view subject, std::string_view name, uint64_t count) {
    std::string literal;
    AppendTypedLiteral(literal, std::to_string(count), xsd::kInteger);
    Add(subject, fmt::format("<http://rdfs.org/ns/void#{}>", name), literal);
  }

  void Finish() {
    const Statement last = Last();
    writer_->WriteFooter(last.subject.empty() ? nullptr : &last, buffer_);
    out_.AddRaw(buffer_);
  }

 private:
  Statement Last() const { return {last_[0], last_[1], last_[2]}; }

  std::unique_ptr<RdfWriter> writer_;
  TextWriter& out_;
  std::string buffer_;
  std::array<std::string, 3> last_;
};

class SummaryDiagramBuilder {
 public:
  SummaryDiagramBuilder(const Summary& summary, MemoryAccount& memory)
      : summary_(summary),
        names_(NamesOfEdges(summary, {})),
        type_(summary.Find(rdf::kType)),
        box_of_(summary.terms.size() + summary.nodes.size(), SIZE_MAX),
        diagram_{memory} {}

  Diagram Build() && {
    diagram_.title = fmt::format("{}: {}", summary_.name, Headline(summary_));
    const auto data = std::ranges::partition_point(
        summary_.edges, [&](const Edge& edge) { return summary_.IsTerm(edge.subject); });
    for (const Edge& edge : std::span(data, summary_.edges.end())) BoxOf(edge.subject);
    for (const Edge& edge : std::span(data, summary_.edges.end())) AddDataEdge(edge);
    const std::span schema(summary_.edges.begin(), data);
    if (schema.size() <= kMaxDrawnSchemaEdges) {
      for (const Edge& edge : schema) AddArrow(edge, "");
    } else {
      diagram_.title +=
          fmt::format(". Not drawn: {} of the schema", FormatCountOf(schema.size(), "edge"));
    }
    return std::move(diagram_);
  }

 private:
  std::string LabelOf(Vertex vertex) const {
    return summary_.IsTerm(vertex) ? names_.Label(summary_.terms[vertex])
                                   : NodeName(summary_, vertex);
  }

  std::string SizeOf(Vertex vertex) const {
    const SummaryNode& node = summary_.NodeAt(vertex);
    return FormatCountOf(node.resources, node.literals == node.resources ? "literal" : "resource");
  }

  size_t BoxOf(Vertex vertex) {
    if (box_of_[vertex] != SIZE_MAX) return box_of_[vertex];
    Box box{.id = fmt::format("term-{}", vertex), .title = LabelOf(vertex)};
    if (summary_.IsTerm(vertex)) {
      box.style = Box::kHollow;
      box.note = "schema";
      box.tooltip = WithoutBrackets(summary_.terms[vertex]);
    } else {
      const SummaryNode& node = summary_.NodeAt(vertex);
      box.id = box.title;
      box.style = node.literals == node.resources ? Box::kLiterals : Box::kSolid;
      box.note = SizeOf(vertex);
      box.tooltip = summary_.fresh_namespace + box.title;
      box.weight = node.resources;
    }
    diagram_.boxes.push_back(std::move(box));
    return box_of_[vertex] = diagram_.boxes.size() - 1;
  }

  void AddArrow(const Edge& edge, const std::string& note) {
    const bool subclass = summary_.terms[edge.predicate] == rdfs::kSubClassOf;
    Arrow::Style style = subclass ? Arrow::kSubclass : Arrow::kPlain;
    if (edge.statements == 0) style = Arrow::kDashed;
    diagram_.AddArrow({BoxOf(edge.subject), BoxOf(edge.object), style, LabelOf(edge.predicate),
                       note, edge.statements});
  }

  void AddDataEdge(const Edge& edge) {
    const std::string note = edge.statements > 0 ? FormatCount(edge.statements) : "entailed";
    const size_t from = box_of_[edge.subject];
    if (edge.predicate == type_ && edge.statements > 0 && summary_.kind == SummaryKind::kRefined) {
      Box& box = diagram_.boxes[from];
      box.title = fmt::format("{} ({})", LabelOf(edge.object), box.id);
    } else if (edge.predicate == type_) {
      // The large weight sorts the classes before the other rows.
      diagram_.AddRow(from,
                      {"a", LabelOf(edge.object), note, edge.statements + (uint64_t{1} << 62)});
    } else if (summary_.IsTerm(edge.object)) {
      diagram_.AddRow(from, {LabelOf(edge.predicate), LabelOf(edge.object), note});
    } else if (box_of_[edge.object] == SIZE_MAX && summary_.nodes.size() > kMaxNodesWithLeaves) {
      const std::string leaf = fmt::format("{}: {}", LabelOf(edge.object), SizeOf(edge.object));
      diagram_.AddRow(from, {LabelOf(edge.predicate), leaf, note, edge.statements});
    } else {
      AddArrow(edge, note);
    }
  }

  const Summary& summary_;
  TermNames names_;
  Vertex type_;
  std::vector<size_t> box_of_;
  Diagram diagram_;
};

}  // namespace

void WriteSummary(const Summary& summary, Syntax syntax, bool counts, TextWriter& out) {
  std::vector<Prefix> fixed = counts ? WellKnownPrefixes({"rdf", "void"}) : std::vector<Prefix>();
  fixed.push_back({"summary", summary.fresh_namespace});
  TripleWriter writer(syntax, NamesOfEdges(summary, fixed).prefixes(), out);
  const auto term = [&](Vertex vertex) {
    if (summary.IsTerm(vertex)) return summary.terms[vertex];
    return fmt::format("<{}{}>", summary.fresh_namespace, NodeName(summary, vertex));
  };
  for (const Edge& edge : summary.edges) {
    writer.Add(term(edge.subject), term(edge.predicate), term(edge.object));
  }
  for (size_t i = 0; counts && i < summary.nodes.size(); ++i) {
    writer.AddCount(term(static_cast<Vertex>(summary.terms.size() + i)), "entities",
                    summary.nodes[i].resources);
  }
  size_t number = 0;
  for (const Edge& edge : summary.edges) {
    if (!counts || edge.statements == 0 || summary.IsTerm(edge.subject)) continue;
    const std::string name = fmt::format("<{}e{}>", summary.fresh_namespace, ++number);
    writer.Add(name, rdf::kSubject, term(edge.subject));
    writer.Add(name, rdf::kPredicate, term(edge.predicate));
    writer.Add(name, rdf::kObject, term(edge.object));
    writer.AddCount(name, "triples", edge.statements);
  }
  writer.Finish();
}

std::string SummaryDiagram(const Summary& summary, const DiagramLimits& limits,
                           MemoryAccount& memory) {
  return ToDot(SummaryDiagramBuilder(summary, memory).Build(), limits);
}

std::string Headline(const Summary& summary) {
  return fmt::format("{}{} summary, {} and {}", summary.saturated ? "saturated " : "",
                     ToString(summary.kind), FormatCountOf(summary.nodes.size(), "node"),
                     FormatCountOf(summary.edges.size(), "edge"));
}

}  // namespace ingot::analysis
