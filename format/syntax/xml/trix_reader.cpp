// Reads TriX. The root contains graphs, a graph contains an optional name and triples, and a triple
// contains three terms.

#include <fmt/core.h>

#include "format/rdf/term.h"
#include "format/rdf/utf8.h"
#include "format/syntax/xml/factories.h"
#include "format/syntax/xml/xml_reader.h"

namespace ingot::xml {
namespace {

InvalidInputError TriXError(std::string message) { return {"bad TriX", std::move(message)}; }

class TriXReader final : public XmlReader {
 public:
  TriXReader(ByteSource& source, const ReadOptions& options) : XmlReader(source, options) {}

 private:
  enum class Element : uint8_t { kRoot, kGraph, kTriple, kUri, kId, kPlain, kTyped };

  struct OpenElement {
    Element element;
    std::string base;  // Empty unless this element has xml:base.
    size_t base_from;  // The index of the open element whose base applies here.
    bool incomplete = false;
  };

  void StartElement(const XmlTag& tag) override {
    OpenElement open{Classify(*tag.name), open_.empty() ? out_.options().base : "",
                     open_.empty() ? 0 : open_.back().base_from};
    std::string_view datatype;
    language_.clear();
    for (const auto& [name, value] : tag.attributes) {
      if (name->qname == "datatype") datatype = value;
      if (name->qname == "xml:lang") language_ = value;
      if (name->qname == "xml:base") {
        out_.MakeIri(term_, value, open_.empty() ? open.base : Base());
        open.base = IriOf(term_);
        open.base_from = open_.size();
      }
    }
    if (open.element == Element::kTyped) {
      if (datatype.empty()) throw TriXError("a <typedLiteral> requires a datatype");
      out_.MakeIri(datatype_, datatype, open.base.empty() ? Base() : open.base);
    } else if (open.element == Element::kGraph) {
      graph_.clear();
      graph_state_ = GraphState::kNew;
    } else if (open.element == Element::kTriple) {
      if (graph_state_ == GraphState::kBadName)
        throw TriXError("the graph of this triple has an invalid name");
      graph_state_ = GraphState::kNamed;
      term_count_ = 0;
    }
    text_.Clear();
    open_.push_back(std::move(open));
  }

  Element Classify(const XmlName& name) {
    const bool is_trix =
        name.namespace_kind == NamespaceKind::kTriX || name.namespace_kind == NamespaceKind::kNone;
    const std::string_view local = is_trix ? name.local : "";
    const auto expected = [&](std::string_view what) {
      return TriXError(fmt::format("expected {}, found <{}>", what, Shortened(name.qname)));
    };
    if (open_.empty()) {
      if (local == "TriX" || local == "trix") return Element::kRoot;
      throw expected(fmt::format("<TriX xmlns=\"{}\">", kTriXNamespace));
    }
    const Element parent = open_.back().element;
    if (parent > Element::kTriple) throw expected("text");
    if (parent == Element::kRoot) {
      if (local == "graph") return Element::kGraph;
      throw expected("<graph>");
    }
    if (parent == Element::kGraph) {
      if (local == "triple") return Element::kTriple;
      if (graph_state_ != GraphState::kNew) throw expected("<triple>");
      // The name counts as invalid until it is read, so the triples never go to the default graph.
      graph_state_ = GraphState::kBadName;
    } else if (term_count_ == 3) {
      throw expected("</triple>");
    }
    const bool is_predicate = parent == Element::kTriple && term_count_ == 1;
    const bool is_object = parent == Element::kTriple && term_count_ == 2;
    if (local == "uri") return Element::kUri;
    if (local == "id" && !is_predicate) return Element::kId;
    if (local == "plainLiteral" && is_object) return Element::kPlain;
    if (local == "typedLiteral" && is_object) return Element::kTyped;
    throw expected(is_object      ? "<uri>, <id>, <plainLiteral> or <typedLiteral>"
                   : is_predicate ? "<uri>"
                                  : "<uri> or <id>");
  }

  void EndElement(std::string_view) override {
    const OpenElement& open = open_.back();
    try {
      if (!open.incomplete && open.element == Element::kTriple) EndTriple();
      if (!open.incomplete && open.element > Element::kTriple) EndTerm(open.element);
    } catch (InvalidInputError& error) {
      Report(std::move(error), open.element == Element::kTriple ? PartialLine() : text_.Get());
    }
    // The rest of the triple is still read, so that one error produces one Diagnostic.
    const bool invalidates_triple = open.incomplete && open_.size() == 4;
    open_.pop_back();
    if (invalidates_triple) {
      open_.back().incomplete = true;
      terms_[term_count_++].clear();
    }
  }

  void EndTerm(Element element) {
    const bool names_graph = open_.size() == 3;
    std::string& term = names_graph ? graph_ : terms_[term_count_];
    if (element == Element::kUri) {
      out_.MakeIri(term, TrimXmlSpace(text_.Get()), Base());
    } else if (element == Element::kId) {
      out_.MakeBlankNode(term, TrimXmlSpace(text_.Get()));
    } else if (element == Element::kPlain) {
      out_.MakeLiteral(term, text_.Get(), language_);
    } else {
      BatchBuilder::MakeTypedLiteral(term, text_.Get(), datatype_);
    }
    if (names_graph) {
      graph_state_ = GraphState::kNamed;
    } else {
      ++term_count_;
    }
  }

  void EndTriple() {
    if (term_count_ < 3) throw TriXError("a <triple> requires three terms");
    Add({terms_[0], terms_[1], terms_[2], graph_});
  }

  std::string PartialLine() const {
    const auto term = [&](size_t i) { return i < term_count_ ? terms_[i] : std::string_view(); };
    return ToNQuadsLine({term(0), term(1), term(2)});
  }

  void Characters(std::string_view text) override {
    if (open_.back().element > Element::kTriple) return text_.Append(text);
    if (!TrimXmlSpace(text).empty()) throw TriXError("text is not allowed between these elements");
  }

  void MarkIncomplete() override {
    if (!open_.empty()) open_.back().incomplete = true;
  }

  std::string_view Base() const { return open_[open_.back().base_from].base; }

  enum class GraphState : uint8_t { kNew, kNamed, kBadName };

  std::vector<OpenElement> open_;
  GraphState graph_state_ = GraphState::kNew;
  std::string graph_;
  std::string terms_[3];
  size_t term_count_ = 0;
  std::string language_;
  std::string datatype_;
  std::string term_;
};

}  // namespace

std::unique_ptr<StatementReader> MakeTriXReader(ByteSource& source, const ReadOptions& options) {
  return std::make_unique<TriXReader>(source, options);
}

}  // namespace ingot::xml
