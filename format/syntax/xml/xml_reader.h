#pragma once

#include <string>
#include <string_view>

#include "format/syntax/readers.h"
#include "format/syntax/xml/expat_parser.h"
#include "format/syntax/xml/name_table.h"

namespace ingot {

inline bool IsXmlSpace(char c) { return c == ' ' || c == '\n' || c == '\t' || c == '\r'; }
std::string_view TrimXmlSpace(std::string_view text);

// The text of an element. Past what a term may hold it is only counted, so that the error can name
// the size that is needed.
class ElementText {
 public:
  explicit ElementText(const Collector& out) : out_(out) {}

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

  uint64_t size() const { return size_; }

  std::string_view Get() const {
    if (!complete_) out_.ThrowTermTooLarge(size_);
    return text_;
  }

 private:
  const Collector& out_;
  std::string text_;
  uint64_t size_ = 0;
  bool complete_ = true;
};

// The part of reading RDF/XML and TriX that is XML: names, limits, and skipping what is at fault.
class XmlReader : public CollectingReader, private XmlEvents {
 protected:
  XmlReader(ByteSource& source, const ReadOptions& options);

  // A BadInput from this skips the element. There is then no End for it.
  virtual void Start(const XmlTag& tag) = 0;
  virtual void End(std::string_view name) = 0;
  // A BadInput from this skips the text up to the next tag.
  virtual void Text(std::string_view text) = 0;
  virtual void Markup(std::string_view /*open*/, std::string_view /*text*/,
                      std::string_view /*close*/) {}
  // Follows each Problem: a part of the innermost open element was skipped.
  virtual void Spoil() = 0;

  void Report(BadInput fault, std::string_view skipped);
  // Reports the statement if it is refused.
  void Add(const Statement& statement);
  // For EstimateRest. The rest may continue `text`. See ExpatParser::EstimateRest.
  MemoryNeed EstimateAfter(const ElementText& text, size_t literal_depth);

 private:
  bool Fill() final { return parser_.Parse(); }
  Problem Place() const final { return parser_.Place(); }

  void OnStart(const char* name, const char** attributes) final;
  void OnEnd(const char* name) final;
  void OnText(std::string_view text) final;
  void OnMarkup(std::string_view open, std::string_view text, std::string_view close) final;
  void OnUnreadEntity(std::string_view name) final;

  void PauseIfFull();

  ExpatParser parser_;
  NameTable names_{out_.memory()};
  size_t skipped_depth_ = 0;  // How many of the open elements are being skipped.
  bool skipping_text_ = false;
};

}  // namespace ingot
