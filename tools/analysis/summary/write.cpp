#include "tools/analysis/summary/write.h"

#include <span>

#include "format/rdf/term.h"
#include "format/rdf/vocabulary.h"
#include "format/syntax/factories.h"
#include "tools/analysis/draw/names.h"
#include "tools/analysis/scan/rdfs.h"

namespace ingot::analysis {
namespace {

// With more nodes than this, those that only stand at the ends of arrows become lines.
constexpr size_t kMaxNodesWithLeaves = 16;
// A larger schema would hide the summary, and `ingot structure` draws it better.
constexpr size_t kMaxDrawnSchemaEdges = 20;

std::string NodeName(const Summary& summary, Vertex node) {
  return fmt::format("n{}", node - summary.terms.size() + 1);
}

Names NamesOfEdges(const Summary& summary, const std::vector<Prefix>& fixed) {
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

// A document, a triple at a time.
class TripleWriter {
 public:
  TripleWriter(Syntax syntax, const std::vector<Prefix>& prefixes, Text& out)
      : writer_(MakeWriter(syntax, prefixes)), out_(out) {
    writer_->WriteHeader(piece_);
  }

  void Add(std::string_view subject, std::string_view predicate, std::string_view object) {
    const Statement before = Last();
    const Statement statement{subject, predicate, object};
    writer_->WriteStatements(before.subject.empty() ? nullptr : &before, {&statement, 1}, piece_);
    out_.AddRaw(std::exchange(piece_, {}));
    last_ = {std::string(subject), std::string(predicate), std::string(object)};
  }

  void AddCount(std::string_view subject, std::string_view name, uint64_t count) {
    std::string literal;
    AppendTypedLiteral(literal, std::to_string(count), xsd::kInteger);
    Add(subject, fmt::format("<http://rdfs.org/ns/void#{}>", name), literal);
  }

  void Finish() {
    const Statement last = Last();
    writer_->WriteFooter(last.subject.empty() ? nullptr : &last, piece_);
    out_.AddRaw(piece_);
  }

 private:
  Statement Last() const { return {last_[0], last_[1], last_[2]}; }

  std::unique_ptr<RdfWriter> writer_;
  Text& out_;
  std::string piece_;
  std::array<std::string, 3> last_;
};

class SummaryDrawing {
 public:
  SummaryDrawing(const Summary& summary, Budget& budget)
      : summary_(summary),
        budget_(budget),
        names_(NamesOfEdges(summary, {})),
        type_(summary.Find(rdf::kType)),
        box_of_(summary.terms.size() + summary.nodes.size(), SIZE_MAX) {}

  Diagram Draw() && {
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
          fmt::format(". Not drawn: {} of the schema", Counted(schema.size(), "edge"));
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
    return Counted(node.resources, node.literals == node.resources ? "literal" : "resource");
  }

  size_t BoxOf(Vertex vertex) {
    if (box_of_[vertex] != SIZE_MAX) return box_of_[vertex];
    Box box{.id = fmt::format("term-{}", vertex), .title = LabelOf(vertex)};
    if (summary_.IsTerm(vertex)) {
      box.style = Box::kHollow;
      box.note = "schema";
      box.tooltip = Bare(summary_.terms[vertex]);
    } else {
      const SummaryNode& node = summary_.NodeAt(vertex);
      box.id = box.title;
      box.style = node.literals == node.resources ? Box::kValues : Box::kSolid;
      box.note = SizeOf(vertex);
      box.tooltip = summary_.fresh_namespace + box.title;
      box.weight = node.resources;
    }
    diagram_.boxes.push_back(std::move(box));
    return box_of_[vertex] = diagram_.boxes.size() - 1;
  }

  void AddArrow(const Edge& edge, const std::string& note) {
    const bool subclass = summary_.terms[edge.predicate] == rdfs::kSubClassOf;
    diagram_.AddArrow({BoxOf(edge.subject), BoxOf(edge.object),
                       edge.statements == 0 ? Arrow::kDashed
                       : subclass           ? Arrow::kSubclass
                                            : Arrow::kPlain,
                       LabelOf(edge.predicate), note, edge.statements},
                      budget_);
  }

  void AddDataEdge(const Edge& edge) {
    const std::string note = edge.statements > 0 ? FormatCount(edge.statements) : "entailed";
    const size_t from = box_of_[edge.subject];
    if (edge.predicate == type_ && edge.statements > 0 && summary_.kind == SummaryKind::kRefined) {
      Box& box = diagram_.boxes[from];
      box.title = fmt::format("{} ({})", LabelOf(edge.object), box.id);
    } else if (edge.predicate == type_) {
      // Classes come first.
      diagram_.AddLine(
          from, {"a", LabelOf(edge.object), note, edge.statements + (uint64_t{1} << 62)}, budget_);
    } else if (summary_.IsTerm(edge.object)) {
      diagram_.AddLine(from, {LabelOf(edge.predicate), LabelOf(edge.object), note}, budget_);
    } else if (box_of_[edge.object] == SIZE_MAX && summary_.nodes.size() > kMaxNodesWithLeaves) {
      diagram_.AddLine(
          from,
          {LabelOf(edge.predicate),
           fmt::format("{}: {}", LabelOf(edge.object), SizeOf(edge.object)), note, edge.statements},
          budget_);
    } else {
      AddArrow(edge, note);
    }
  }

  const Summary& summary_;
  Budget& budget_;
  Names names_;
  Vertex type_;
  std::vector<size_t> box_of_;
  Diagram diagram_;
};

}  // namespace

void WriteSummary(const Summary& summary, Syntax syntax, bool counts, Text& out) {
  std::vector<Prefix> fixed = counts ? WellKnown({"rdf", "void"}) : std::vector<Prefix>();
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

std::string SummaryDiagram(const Summary& summary, const DiagramLimits& limits, Budget& budget) {
  return ToDot(SummaryDrawing(summary, budget).Draw(), limits);
}

std::string Headline(const Summary& summary) {
  return fmt::format("{}{} summary, {} and {}", summary.saturated ? "saturated " : "",
                     Spell(summary.kind), Counted(summary.nodes.size(), "node"),
                     Counted(summary.edges.size(), "edge"));
}

}  // namespace ingot::analysis
