#pragma once

// The base class of the RDF/XML and TriX readers.

#include <string>
#include <string_view>

#include "format/syntax/common/batch_builder.h"
#include "format/syntax/xml/expat_parser.h"
#include "format/syntax/xml/namespace_resolver.h"

namespace ingot::xml {

inline bool IsXmlSpace(char c) { return c == ' ' || c == '\n' || c == '\t' || c == '\r'; }
std::string_view TrimXmlSpace(std::string_view text);

// Accumulates the text of an element. Beyond the size limit it only counts bytes, so that the error
// can state the required size.
class ElementText {
 public:
  explicit ElementText(const BatchBuilder& out) : out_(out) {}

  void Clear() {
    text_.clear();
    size_ = 0;
    complete_ = true;
  }

  void Append(std::string_view text) {
    size_ += text.size();
    complete_ = complete_ && out_.Fits(size_);
    if (complete_) {
      text_ += text;
    } else if (size_ > kMaxTermBytes) {
      out_.RequireFits(size_);
    }
  }

  void AppendAll(const auto&... parts) { (Append(parts), ...); }

  uint64_t size() const { return size_; }

  std::string_view Get() const {
    if (!complete_) out_.ThrowTermTooLarge(size_);
    return text_;
  }

 private:
  const BatchBuilder& out_;
  std::string text_;
  uint64_t size_ = 0;
  bool complete_ = true;
};

// Handles namespaces, limits, and the skipping of elements and text that contain an error.
class XmlReader : public BatchingReader, private XmlEvents {
 protected:
  XmlReader(ByteSource& source, const ReadOptions& options);

  // If this throws InvalidInputError, the element is skipped, and EndElement is not called for it.
  virtual void StartElement(const XmlTag& tag) = 0;
  virtual void EndElement(std::string_view name) = 0;
  // If this throws InvalidInputError, the text up to the next tag is skipped.
  virtual void Characters(std::string_view text) = 0;
  virtual void Markup(std::string_view /*open*/, std::string_view /*text*/,
                      std::string_view /*close*/) {}
  // Called after each Diagnostic, when part of the innermost open element has been skipped.
  virtual void MarkIncomplete() = 0;
  // Returns the `literal_depth` for ExpatParser::EstimateRemaining.
  virtual size_t LiteralDepth() { return 0; }

  void Report(InvalidInputError error, std::string_view skipped);
  // Adds the statement to the batch, or reports it if it is invalid.
  void Add(const Statement& statement);

  ElementText text_{out_};  // The text of the innermost open element.

 private:
  bool Fill() final { return parser_.Parse(); }
  Diagnostic CurrentLocation() const final { return parser_.CurrentLocation(); }
  MemoryRequirement EstimateRemaining() final;

  void OnStart(const char* name, const char** attributes) final;
  void OnEnd(const char* name) final;
  void OnText(std::string_view text) final;
  void OnMarkup(std::string_view open, std::string_view text, std::string_view close) final;
  void OnUnresolvedEntity(std::string_view name) final;

  void PauseIfFull();

  ExpatParser parser_;
  NamespaceResolver names_{out_.memory()};
  size_t skipped_depth_ = 0;  // The number of open elements that are being skipped.
  bool skipping_text_ = false;
};

}  // namespace ingot::xml
