// Reads RDF/XML 1.1 and 1.2. Each open element has a Frame, and a statement is emitted as soon as
// its object is known.

#include <fmt/core.h>

#include <utility>

#include "format/rdf/term.h"
#include "format/rdf/vocabulary.h"
#include "format/syntax/common/quote.h"
#include "format/syntax/xml/factories.h"
#include "format/syntax/xml/rdfxml_element.h"
#include "format/syntax/xml/xml_literal.h"
#include "format/syntax/xml/xml_reader.h"

namespace ingot::xml {
namespace {

using enum RdfName;

constexpr uint32_t kNodeNames = SetOf(kAbout, kId, kNodeId);
constexpr uint32_t kAnnotations = SetOf(kAnnotation, kAnnotationNodeId);
constexpr uint32_t kOnAnyProperty = kAnnotations | SetOf(kId);

constexpr size_t kReusedFrames = 64;

class RdfXmlReader final : public XmlReader {
 public:
  RdfXmlReader(ByteSource& source, const ReadOptions& options) : XmlReader(source, options) {
    Frame& document = *frames_.emplace_back(std::make_unique<Frame>());
    document.own_base = options.base;
    document.base = &document.own_base;
    document.language = &document.own_language;
  }

 private:
  Frame& top() { return *frames_[depth_]; }

  void StartElement(const XmlTag& tag) override {
    Frame& parent = top();
    if (parent.content == Content::kXml) return literal_.StartElement(tag);
    if (depth_ + 1 == frames_.size()) frames_.push_back(std::make_unique<Frame>());
    Frame& frame = *frames_[depth_ + 1];
    attributes_.Read(tag);
    Inherit(frame, parent);
    if (depth_ == 0) {
      for (const auto& [prefix, iri] : tag.declarations) out_.AddPrefix(prefix, iri);
    }
    if (parent.content == Content::kIgnored) {
      frame.content = Content::kIgnored;
    } else if (depth_ == 0 && tag.name->rdf == kRoot) {
      attributes_.AllowOnly(SetOf(kOther), "on rdf:RDF");
      if (!attributes_.properties.empty()) out_.CountFix("attribute of rdf:RDF left out");
      frame.content = Content::kNodes;
    } else if (parent.content == Content::kProperties) {
      ParsePropertyElement(*tag.name, frame, parent);
    } else {
      ParseNodeElement(*tag.name, frame, parent);
    }
    frame.stack_bytes = parent.stack_bytes + sizeof(Frame) + frame.bytes();
    out_.memory().Reserve(MemoryUse::kXmlElements, frame.stack_bytes);
    frame.incomplete = false;
    ++depth_;
  }

  void Inherit(Frame& frame, const Frame& parent) {
    frame.count = 0;
    frame.has_version = parent.has_version || attributes_.Has(kVersion);
    frame.base = parent.base;
    frame.language = parent.language;
    frame.direction = parent.direction;
    if (attributes_.base) {
      out_.MakeIri(object_, *attributes_.base, *parent.base);
      frame.base = &(frame.own_base = IriOf(object_));
    }
    if (attributes_.language) frame.language = &(frame.own_language = *attributes_.language);
    if (const auto& direction = attributes_.direction) {
      frame.direction = direction == "ltr" ? "ltr" : direction == "rtl" ? "rtl" : "";
      if (frame.has_version && frame.direction != direction) {
        throw RdfXmlError(fmt::format("its:dir must be ltr or rtl, not {}", Quoted(*direction)));
      }
    }
  }

  void ParseNodeElement(const XmlName& name, Frame& frame, Frame& parent) {
    if (parent.content == Content::kNothing || parent.content == Content::kTypedText) {
      throw RdfXmlError(
          fmt::format("<{}> is not allowed in a property that has {}", Shortened(name.qname),
                      parent.content == Content::kNothing ? "an object already" : "a datatype"));
    }
    if (parent.content == Content::kTextOrNode && !TrimXmlSpace(text_.Get()).empty()) {
      throw InvalidInputError{
          "bad RDF/XML", "a property cannot contain both text and an element",
          "For markup in a literal, give the property rdf:parseType=\"Literal\"."};
    }
    if (name.rdf > kType && name.rdf != kDescription) {
      throw RdfXmlError(fmt::format("rdf:{} cannot be used as a node element", name.local));
    }
    attributes_.AllowOnly(kNodeNames | SetOf(kOther), "on a node");
    attributes_.AllowOneOf(kNodeNames);
    if (name.rdf != kDescription) terms_.MakeName(type_, name, frame);
    if (attributes_.Has(kId)) {
      terms_.MakeId(frame.node, frame);
    } else {
      terms_.MakeNode(frame.node, kAbout, kNodeId, frame);
    }
    frame.content = Content::kProperties;

    if (parent.content == Content::kTextOrNode) {
      parent.content = Content::kNothing;
      EmitProperty(parent, frame.node);
    } else if (parent.content == Content::kCollection) {
      terms_.MakeAnonymous(object_);
      ExtendCollection(parent, object_);
      Emit(parent.node, rdf::kFirst, frame.node);
    }
    if (name.rdf != kDescription) Emit(frame.node, rdf::kType, type_);
    ParsePropertyAttributes(frame.node, frame);
  }

  void ParsePropertyElement(const XmlName& name, Frame& frame, Frame& parent) {
    if (name.rdf == kListItem) {
      frame.predicate.assign("<").append(rdf::kNamespace).append("_");
      frame.predicate.append(std::to_string(++parent.count)).append(">");
    } else if (name.rdf > kType) {
      throw RdfXmlError(fmt::format("rdf:{} cannot be used as a property element", name.local));
    } else {
      terms_.MakeName(frame.predicate, name, frame);
    }
    frame.subject = &parent.node;
    frame.reification.clear();
    frame.reifier.clear();
    if (attributes_.Has(kId)) terms_.MakeId(frame.reification, frame);
    if (attributes_.Has(kAnnotation) || attributes_.Has(kAnnotationNodeId)) {
      attributes_.AllowOneOf(kAnnotations);
      terms_.MakeNode(frame.reifier, kAnnotation, kAnnotationNodeId, frame);
    }
    text_.Clear();
    if (attributes_.Has(kParseType)) {
      attributes_.AllowOnly(kOnAnyProperty | SetOf(kParseType), "with rdf:parseType");
      ParseParseTypePropertyElement(attributes_[kParseType], frame);
    } else if (attributes_.Has(kDatatype)) {
      attributes_.AllowOnly(kOnAnyProperty | SetOf(kDatatype), "with rdf:datatype");
      out_.MakeIri(datatype_, attributes_[kDatatype], *frame.base);
      frame.content = Content::kTypedText;
    } else {
      attributes_.AllowOnly(kOnAnyProperty | SetOf(kResource, kNodeId, kOther), "on a property");
      frame.content = Content::kTextOrNode;
      if (attributes_.Has(kResource) || attributes_.Has(kNodeId) || attributes_.Has(kOther)) {
        ParseEmptyPropertyElement(frame);
      }
    }
  }

  void ParseEmptyPropertyElement(Frame& frame) {
    attributes_.AllowOneOf(SetOf(kResource, kNodeId));
    terms_.MakeNode(frame.node, kResource, kNodeId, frame);
    frame.content = Content::kNothing;
    EmitProperty(frame, frame.node);
    ParsePropertyAttributes(frame.node, frame);
  }

  void ParseParseTypePropertyElement(std::string_view type, Frame& frame) {
    if (type == "Resource") {
      frame.content = Content::kProperties;
      terms_.MakeAnonymous(frame.node);
      EmitProperty(frame, frame.node);
    } else if (type == "Collection") {
      frame.content = Content::kCollection;
      frame.node.clear();
    } else if (type != "Triple") {
      frame.content = Content::kXml;
    } else if (frame.has_version) {
      OpenTripleTerm(frame);
    } else {
      frame.content = Content::kIgnored;  // RDF/XML 1.2 requires this.
      out_.CountFix("triple term without rdf:version left out");
    }
  }

  void ParsePropertyAttributes(const std::string& subject, const Frame& frame) {
    for (const auto& [name, value] : attributes_.properties) {
      try {
        if (name->rdf == kType || name->namespace_kind == NamespaceKind::kNone) {
          type_ = rdf::kType;
          out_.MakeIri(object_, value, *frame.base);
        } else {
          terms_.MakeName(type_, *name, frame);
          terms_.MakeLiteral(object_, value, frame);
        }
        Emit(subject, type_, object_);
      } catch (InvalidInputError& error) {
        Report(std::move(error), fmt::format("{} {}=\"{}\"", subject, name->qname, value));
      }
    }
  }

  void EndElement(std::string_view name) override {
    if (literal_.depth() > 0) return literal_.EndElement(name);
    Frame& frame = top();
    try {
      EndContent(frame);
    } catch (InvalidInputError& error) {
      const std::string_view text = frame.content == Content::kTriple ? "…" : text_.Get();
      Report(std::move(error), ToNQuadsLine({*frame.subject, frame.predicate, text}));
    }
    // Closed frames are not accounted for, so only a few small ones retain their strings.
    if (frame.bytes() > 4 * kKiB || depth_ > kReusedFrames)
      frames_[depth_] = std::make_unique<Frame>();
    --depth_;
  }

  void EndContent(Frame& frame) {
    if (frame.content == Content::kCollection) return ExtendCollection(frame, rdf::kNil);
    if (frame.content == Content::kTriple) return CloseTripleTerm(frame);
    if (frame.incomplete) return;
    if (frame.content == Content::kTextOrNode) {
      terms_.MakeLiteral(object_, text_.Get(), frame);
    } else if (frame.content == Content::kTypedText) {
      BatchBuilder::MakeTypedLiteral(object_, text_.Get(), datatype_);
    } else if (frame.content == Content::kXml) {
      BatchBuilder::MakeTypedLiteral(object_, text_.Get(), rdf::kXmlLiteral);
    } else {
      return;
    }
    EmitProperty(frame, object_);
  }

  void Characters(std::string_view text) override {
    const Content content = top().content;
    if (content == Content::kTextOrNode || content == Content::kTypedText) {
      text_.Append(text);
    } else if (content == Content::kXml) {
      literal_.Characters(text);
    } else if (content != Content::kIgnored && !TrimXmlSpace(text).empty()) {
      throw RdfXmlError(content == Content::kNothing
                            ? "text is not allowed in a property that has an object already"
                            : "text is not allowed outside a property");
    }
  }

  void Markup(std::string_view open, std::string_view text, std::string_view close) override {
    if (top().content == Content::kXml) text_.AppendAll(open, text, close);
  }

  size_t LiteralDepth() override {
    return top().content == Content::kXml ? 1 + literal_.depth() : 0;
  }

  void MarkIncomplete() override {
    top().incomplete = true;
    triple_incomplete_ = true;
  }

  void ExtendCollection(Frame& property, std::string_view cell) {
    if (property.node.empty()) {
      EmitProperty(property, cell);
    } else {
      Emit(property.node, rdf::kRest, cell);
    }
    property.node = cell;
  }

  // Nested triple terms are serialized from left to right into one buffer, so no level is copied.
  void OpenTripleTerm(Frame& frame) {
    if (triple_ == nullptr) {
      triple_text_.Clear();
      triple_incomplete_ = false;
    } else {
      AppendToTripleTerm(*frame.subject, frame.predicate);
      triple_->count += frame.reification.size() + frame.reifier.size();
    }
    frame.content = Content::kTriple;
    frame.outer_triple = std::exchange(triple_, &frame);
  }

  void AppendToTripleTerm(std::string_view subject, std::string_view predicate) {
    ++triple_->count;
    triple_text_.AppendAll("<<( ", subject, " ", predicate, " ");
  }

  void CloseTripleTerm(const Frame& frame) {
    triple_ = frame.outer_triple;
    if (triple_incomplete_) return;
    if (frame.count != 1) throw RdfXmlError("a triple term must contain exactly one statement");
    triple_text_.Append(" )>>");
    if (triple_ == nullptr) EmitProperty(frame, triple_text_.Get());
  }

  void Emit(std::string_view subject, std::string_view predicate, std::string_view object) {
    if (triple_ == nullptr) return Add({subject, predicate, object});
    AppendToTripleTerm(subject, predicate);
    triple_text_.Append(object);
  }

  void EmitProperty(const Frame& property, std::string_view object) {
    Emit(*property.subject, property.predicate, object);
    if (const std::string& node = property.reification; !node.empty()) {
      Emit(node, rdf::kType, rdf::kStatement);
      Emit(node, rdf::kSubject, *property.subject);
      Emit(node, rdf::kPredicate, property.predicate);
      Emit(node, rdf::kObject, object);
    }
    if (!property.reifier.empty()) {
      reified_.clear();
      AppendTripleTerm(reified_, *property.subject, property.predicate, object);
      Emit(property.reifier, rdf::kReifies, reified_);
    }
  }

  std::vector<std::unique_ptr<Frame>> frames_;  // The first frame represents the document.
  size_t depth_ = 0;

  Frame* triple_ = nullptr;  // The innermost open triple term, which captures all statements.
  ElementText triple_text_{out_};
  bool triple_incomplete_ = false;

  RdfAttributes attributes_;
  TermFactory terms_{out_, attributes_};
  XmlLiteral literal_{text_};
  std::string datatype_;
  std::string type_;
  std::string object_;
  std::string reified_;
};

}  // namespace

std::unique_ptr<StatementReader> MakeRdfXmlReader(ByteSource& source, const ReadOptions& options) {
  return std::make_unique<RdfXmlReader>(source, options);
}

}  // namespace ingot::xml
