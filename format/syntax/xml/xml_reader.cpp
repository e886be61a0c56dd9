#include "format/syntax/xml/xml_reader.h"

#include <fmt/core.h>

#include "format/syntax/quote.h"

namespace ingot {
namespace {

// In RDF/XML a level is two elements. Around them are the root, a node and a property.
constexpr size_t kMaxElementDepth = 2 * kMaxNesting + 3;

BadInput UnreadEntity(std::string_view name) {
  return {"external entity",
          fmt::format("the entity {} is outside this file, and such entities are never read",
                      Quoted(name)),
          "Declare its text in the DOCTYPE, or write the text in its place."};
}

}  // namespace

std::string_view TrimXmlSpace(std::string_view text) {
  while (!text.empty() && IsXmlSpace(text.front())) text.remove_prefix(1);
  while (!text.empty() && IsXmlSpace(text.back())) text.remove_suffix(1);
  return text;
}

XmlReader::XmlReader(ByteSource& source, const ReadOptions& options)
    : CollectingReader(options), parser_(source, *this, out_.memory()) {}

void XmlReader::Report(BadInput fault, std::string_view skipped) {
  Problem place = Place();
  place.skipped = skipped.substr(0, kMaxSkippedBytes + 1);
  out_.Report(std::move(fault), std::move(place));
  Spoil();
}

void XmlReader::Add(const Statement& statement) {
  try {
    out_.Add(statement);
  } catch (BadInput& fault) {
    Report(std::move(fault), AsLine(statement));
  }
}

MemoryNeed XmlReader::EstimateAfter(const ElementText& text, size_t literal_depth) {
  MemoryNeed need = parser_.EstimateRest(names_.longest_namespace(), literal_depth);
  need.reader_statement_bytes += text.size();
  // Until a text is a term, it is not known how much escapes add to it.
  need.Include({.reader_statement_bytes = 2 * text.size()});
  return need;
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
    if (const std::string_view unread = parser_.UnreadEntityInTag(); !unread.empty()) {
      throw UnreadEntity(unread);
    }
    Start(tag);
  } catch (BadInput& fault) {
    fault.fatal |= names_.depth() == 1;  // Nothing would be left.
    Report(std::move(fault), parser_.Input());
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
    End(name);
  }
  names_.Close();
  PauseIfFull();
}

void XmlReader::OnText(std::string_view text) {
  if (skipped_depth_ > 0 || skipping_text_) return out_.AddSkipped(parser_.Input());
  try {
    Text(text);
  } catch (BadInput& fault) {
    Report(std::move(fault), parser_.Input());
    skipping_text_ = true;
  }
}

void XmlReader::OnMarkup(std::string_view open, std::string_view text, std::string_view close) {
  if (skipped_depth_ == 0) Markup(open, text, close);
}

void XmlReader::OnUnreadEntity(std::string_view name) {
  if (skipped_depth_ > 0 || skipping_text_) return out_.AddSkipped(parser_.Input());
  Report(UnreadEntity(name), parser_.Input());
  skipping_text_ = true;
}

// A Problem must stay in the current batch while what it skips is added to it.
void XmlReader::PauseIfFull() {
  if (skipped_depth_ == 0 && out_.full()) parser_.Pause();
}

}  // namespace ingot
