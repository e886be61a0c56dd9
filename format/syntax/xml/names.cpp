#include "format/syntax/xml/names.h"

#include <expat.h>

#include <array>
#include <atomic>
#include <new>
#include <string>
#include <utility>

#include "format/rdf/characters.h"
#include "format/rdf/utf8.h"

namespace ingot {
namespace {

enum class NameClass : uint8_t { kUnknown, kNowhere, kAfterStart, kAnywhere };

bool IsWellFormed(const std::string& document) {
  XML_Parser parser = XML_ParserCreate("UTF-8");
  if (parser == nullptr) throw std::bad_alloc();
  const XML_Status status =
      XML_Parse(parser, document.data(), static_cast<int>(document.size()), 1);
  XML_ParserFree(parser);
  return status == XML_STATUS_OK;
}

// The fourth edition lists about 300 character ranges. Expat has them, but exposes them only
// through parsing, so this parses a tiny document and caches the result.
NameClass ClassifyWithExpat(char32_t code) {
  static std::array<std::atomic<NameClass>, 0x10000> cache;
  if (cache[code] == NameClass::kUnknown) {
    std::string character;
    AppendUtf8(character, code);
    cache[code] = IsWellFormed("<" + character + "/>")    ? NameClass::kAnywhere
                  : IsWellFormed("<a" + character + "/>") ? NameClass::kAfterStart
                                                          : NameClass::kNowhere;
  }
  return cache[code];
}

NameClass ClassifyNameCharacter(char32_t code) {
  if (code >= 0x80) return code > 0xFFFF ? NameClass::kNowhere : ClassifyWithExpat(code);
  if (IsNameBase(code) || code == '_') return NameClass::kAnywhere;
  return IsNameCharacter(code) || code == '.' ? NameClass::kAfterStart : NameClass::kNowhere;
}

}  // namespace

RdfName RdfNameOf(std::string_view local) {
  static constexpr std::pair<std::string_view, RdfName> kNames[] = {
      {"type", RdfName::kType},
      {"RDF", RdfName::kRoot},
      {"Description", RdfName::kDescription},
      {"li", RdfName::kListItem},
      {"about", RdfName::kAbout},
      {"ID", RdfName::kId},
      {"nodeID", RdfName::kNodeId},
      {"resource", RdfName::kResource},
      {"datatype", RdfName::kDatatype},
      {"parseType", RdfName::kParseType},
      {"annotation", RdfName::kAnnotation},
      {"annotationNodeID", RdfName::kAnnotationNodeId},
      {"version", RdfName::kVersion},
      {"aboutEach", RdfName::kObsolete},
      {"aboutEachPrefix", RdfName::kObsolete},
      {"bagID", RdfName::kObsolete},
  };
  for (const auto& [text, name] : kNames) {
    if (text == local) return name;
  }
  return RdfName::kOther;
}

bool IsNcName(std::string_view text) {
  if (text.empty() || !(text[0] == '_' || IsNameBase(DecodeUtf8(text).code))) return false;
  while (!text.empty()) {
    const auto [code, size] = DecodeUtf8(text);
    if (!IsNameCharacter(code) && code != '.') return false;
    text.remove_prefix(size);
  }
  return true;
}

std::string_view LongestElementName(std::string_view text) {
  size_t start = text.size();
  for (size_t at = text.size(); at-- > 0;) {
    if (IsContinuationByte(text[at])) continue;
    const NameClass allowed = IsAsciiLetter(text[at])
                                  ? NameClass::kAnywhere
                                  : ClassifyNameCharacter(DecodeUtf8(text.substr(at)).code);
    if (allowed == NameClass::kNowhere) break;
    if (allowed == NameClass::kAnywhere) start = at;
  }
  return text.substr(start);
}

}  // namespace ingot
