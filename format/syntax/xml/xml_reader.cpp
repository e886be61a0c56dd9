#include "format/syntax/xml/xml_reader.h"

#include <fmt/core.h>

#include "format/syntax/common/quote.h"

namespace ingot::xml {
namespace {

// One level of RDF/XML nesting takes two elements. The root, a node and a property enclose them.
constexpr size_t kMaxElementDepth = 2 * kMaxNesting + 3;

InvalidInputError UnresolvedEntityError(std::string_view name) {
  return {"external entity",
          fmt::format("the entity {} is external, and Ingot does not read external entities",
                      Quoted(name)),
          "Declare its value in the DOCTYPE, or replace the reference with the value."};
}

}  // namespace

std::string_view TrimXmlSpace(std::string_view text) {
  while (!text.empty() && IsXmlSpace(text.front())) text.remove_prefix(1);
  while (!text.empty() && IsXmlSpace(text.back())) text.remove_suffix(1);
  return text;
}

XmlReader::XmlReader(ByteSource& source, const ReadOptions& options)
    : BatchingReader(options), parser_(source, *this, out_.memory()) {}

void XmlReader::Report(InvalidInputError error, std::string_view skipped) {
  Diagnostic location = CurrentLocation();
  location.skipped = skipped.substr(0, kMaxSkippedBytes + 1);
  out_.Report(std::move(error), std::move(location));
  MarkIncomplete();
}

void XmlReader::Add(const Statement& statement) {
  try {
    out_.Add(statement);
  } catch (InvalidInputError& error) {
    Report(std::move(error), ToNQuadsLine(statement));
  }
}

MemoryRequirement XmlReader::EstimateRemaining() {
  MemoryRequirement required =
      parser_.EstimateRemaining(names_.longest_namespace(), LiteralDepth());
  required.reader_statement_bytes += text_.size();  // The unread input may continue the text.
  // The text has not been escaped yet, so allow for it to double.
  required.Include({.reader_statement_bytes = 2 * text_.size()});
  return required;
}

void XmlReader::OnStart(const char* name, const char** attributes) {
  skipping_text_ = false;
  if (names_.depth() == kMaxElementDepth) ThrowNestedTooDeeply();
  const XmlTag& tag = names_.Open(name, attributes);
  if (skipped_depth_ > 0) {
    ++skipped_depth_;
    return out_.AddSkipped(parser_.Input());
  }
  try {
    if (const std::string_view unresolved = parser_.UnresolvedEntityInTag(); !unresolved.empty()) {
      throw UnresolvedEntityError(unresolved);
    }
    StartElement(tag);
  } catch (InvalidInputError& error) {
    error.fatal |= names_.depth() == 1;  // Skipping the root would skip the whole document.
    Report(std::move(error), parser_.Input());
    skipped_depth_ = 1;
  }
  PauseIfFull();
}

void XmlReader::OnEnd(const char* name) {
  skipping_text_ = false;
  if (skipped_depth_ > 0) {
    --skipped_depth_;
    out_.AddSkipped(parser_.Input());
  } else {
    EndElement(name);
  }
  names_.Close();
  PauseIfFull();
}

void XmlReader::OnText(std::string_view text) {
  if (skipped_depth_ > 0 || skipping_text_) return out_.AddSkipped(parser_.Input());
  try {
    Characters(text);
  } catch (InvalidInputError& error) {
    Report(std::move(error), parser_.Input());
    skipping_text_ = true;
  }
}

void XmlReader::OnMarkup(std::string_view open, std::string_view text, std::string_view close) {
  if (skipped_depth_ == 0) Markup(open, text, close);
}

void XmlReader::OnUnresolvedEntity(std::string_view name) {
  if (skipped_depth_ > 0 || skipping_text_) return out_.AddSkipped(parser_.Input());
  Report(UnresolvedEntityError(name), parser_.Input());
  skipping_text_ = true;
}

// A Diagnostic must stay in the current batch while skipped input is still being appended to it.
void XmlReader::PauseIfFull() {
  if (skipped_depth_ == 0 && out_.full()) parser_.Pause();
}

}  // namespace ingot::xml
