#include "format/stream/format_detection.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/units.h"
#include "format/rdf/characters.h"

namespace ingot::stream {
namespace {

using namespace std::string_view_literals;

// The short probe is enough to confirm the syntax that a file's name indicates.
constexpr size_t kShortProbeBytes = 4 * kKiB;
constexpr size_t kLongProbeBytes = 128 * kKiB;

struct NonRdfSignature {
  std::string_view start;
  std::string_view reason;
};

constexpr NonRdfSignature kBinarySignatures[] = {
    {"$HDT", "this is an HDT file, which Ingot writes but does not read; convert it with hdt2rdf"},
    {"7z\xBC\xAF", "this is a 7-Zip archive; unpack it first"},
    {"Rar!\x1A", "this is a RAR archive; unpack it first"},
    {"\x04\x22\x4D\x18", "this is compressed with LZ4; pipe it through `lz4 -dc`"},
    {"\x1F\x9D", "this is compressed with compress (.Z); pipe it through `gzip -dc`"},
    {"LZIP", "this is compressed with lzip; pipe it through `lzip -dc`"},
    {"%PDF-", "this is a PDF document, not RDF"},
    {"PAR1", "this is a Parquet file, not RDF"},
    {"SQLite format 3\0"sv, "this is a SQLite database; load it with `ingot map`"},
    {"{\\rtf", "this is a Rich Text (RTF) document; save it as plain text"},
    {"\xD0\xCF\x11\xE0", "this is a Microsoft Office document, not RDF"},
};

constexpr std::string_view kFunctional =
    "this is OWL functional syntax, not RDF; save the ontology as Turtle or RDF/XML";
constexpr std::string_view kManchester =
    "this is OWL Manchester syntax, not RDF; save the ontology as Turtle or RDF/XML";
constexpr NonRdfSignature kTextSignatures[] = {
    {"version https://git-lfs",
     "this is a Git LFS pointer, not the data; fetch the file with `git lfs pull`"},
    {"Prefix(", kFunctional},
    {"Ontology(", kFunctional},
    {"Prefix: ", kManchester},
    {"Ontology: ", kManchester},
    {"format-version: ", "this is an OBO file, not RDF; save the ontology as Turtle or RDF/XML"},
};

DetectedFormat NotRdf(std::string_view reason) { return {.not_rdf_reason = std::string(reason)}; }
DetectedFormat RdfIn(Syntax syntax) { return {.syntax = syntax, .looks_like_rdf = true}; }

bool Contains(std::string_view text, std::string_view part) {
  return text.find(part) != std::string_view::npos;
}
bool IsSpace(char c) { return c == ' ' || c == '\t' || c == '\r' || c == '\n'; }
bool IsLineEnd(char c) { return c == '\r' || c == '\n'; }

std::string_view SkipSpace(std::string_view text) {
  return {std::ranges::find_if_not(text, IsSpace), text.end()};
}

std::string_view SkipComments(std::string_view text) {
  for (text = SkipSpace(text); text.starts_with('#'); text = SkipSpace(text)) {
    text = {std::ranges::find_if(text, IsLineEnd), text.end()};
  }
  return text;
}

bool StartsWithKeyword(std::string_view text, std::string_view keyword) {
  return text.size() > keyword.size() &&
         EqualsIgnoringCase(text.substr(0, keyword.size()), keyword) &&
         (IsSpace(text[keyword.size()]) || text[keyword.size()] == '<');
}

bool StartsAsTurtle(std::string_view text) {
  if (text.starts_with('@')) text.remove_prefix(1);
  for (const std::string_view keyword : {"prefix", "base", "version", "graph"}) {
    if (!StartsWithKeyword(text, keyword)) continue;
    // Prose starts with these words too.
    const std::string_view rest = SkipSpace(text.substr(keyword.size()));
    const std::string_view word = rest.substr(0, rest.find_first_of(" \t\r\n"));
    return word.find_first_of(":<\"'") != std::string_view::npos;
  }
  if (text.starts_with('[') || text.starts_with('(') || text.starts_with('{')) {
    text = SkipComments(text.substr(1));
    if (text.starts_with(']') || text.starts_with('[') || text.starts_with("a ")) return true;
  }
  return text.starts_with('<') || text.starts_with("_:");
}

bool StartsAsJson(std::string_view text) {
  if (text.starts_with('[')) return SkipSpace(text.substr(1)).starts_with('{');
  if (!text.starts_with('{')) return false;
  text = SkipSpace(text.substr(1));
  const size_t quote = text.find('"', 1);
  return text.starts_with('"') && quote != std::string_view::npos &&
         SkipSpace(text.substr(quote + 1)).starts_with(':');
}

// Literals may contain control characters, so call this only for text that does not start as RDF.
bool LooksBinary(std::string_view head) {
  head = head.substr(0, kShortProbeBytes);
  const auto controls = std::ranges::count_if(
      head, [](char c) { return static_cast<uint8_t>(c) < ' ' && !IsSpace(c); });
  return controls * 32 > std::ssize(head);
}

// Returns the number of terms if `line` has the form of one N-Quads statement, and otherwise zero.
int CountTerms(std::string_view line) {
  int terms = 0;
  int depth = 0;
  while (!(line = SkipSpace(line)).empty()) {
    size_t end = 2;
    if (line.starts_with('.'))
      return depth == 0 && SkipComments(line.substr(1)).empty() ? terms : 0;
    if (line.starts_with("<<(") || line.starts_with(")>>")) {
      if (line[0] == '<' && depth == 0) ++terms;
      depth += line[0] == '<' ? 1 : -1;
      line.remove_prefix(3);
      continue;
    }
    if (line.starts_with('<') || line.starts_with("^^<")) {
      end = line.find('>');
      if (end == std::string_view::npos || line[1] == '<' || !Contains(line.substr(0, end), ":"))
        return 0;
      ++end;
    } else if (line.starts_with('"')) {
      for (end = 1; end < line.size() && line[end] != '"'; ++end) end += line[end] == '\\';
      if (end++ >= line.size()) return 0;
    } else if (line.starts_with("_:") || line.starts_with('@')) {
      end = std::min(line.find_first_of(" \t<\")"), line.size());
      if (line[end - 1] == '.') --end;
    } else {
      return 0;
    }
    terms += depth == 0 && line[0] != '^' && line[0] != '@';
    line.remove_prefix(end);
  }
  return 0;
}

// Chooses between N-Quads, which includes N-Triples, and TriG, which includes Turtle. A few invalid
// lines among quads do not change the result.
Syntax MostGeneralSyntax(std::string_view head, bool is_complete) {
  size_t triples = 0;
  size_t quads = 0;
  size_t others = 0;
  while (!(head = SkipComments(head)).empty()) {
    const std::string_view line(head.begin(), std::ranges::find_if(head, IsLineEnd));
    head.remove_prefix(line.size());
    if (head.empty() && !is_complete) break;
    if (StartsWithKeyword(line, "version")) continue;
    const int terms = CountTerms(line);
    ++(terms == 3 ? triples : terms == 4 ? quads : others);
  }
  const bool lines = quads > 0 ? quads + triples > others : others == 0 && triples > 0;
  return lines ? Syntax::kNQuads : Syntax::kTriG;
}

bool IsNameByte(char c) {
  return IsAsciiAlphanumeric(c) || static_cast<uint8_t>(c) >= 0x80 || c == ':' || c == '_' ||
         c == '-' || c == '.';
}

std::string_view NameAt(std::string_view text) {
  return {text.begin(), std::ranges::find_if_not(text, IsNameByte)};
}

// Returns the offset of the first character in `ends` that is not between quotes.
size_t FindUnquoted(std::string_view text, std::string_view ends) {
  for (size_t at = 0; at < text.size(); ++at) {
    if (ends.find(text[at]) != std::string_view::npos) return at;
    if (text[at] == '"' || text[at] == '\'') at = text.find(text[at], at + 1);
    if (at == std::string_view::npos) break;
  }
  return std::string_view::npos;
}

// Returns whether `text` starts with an XML or HTML tag, as opposed to an IRI in angle brackets.
bool StartsAsMarkup(std::string_view text) {
  if (!text.starts_with('<')) return false;
  const std::string_view tag = text.substr(1, text.find('>') - 1);
  const size_t space = tag.find_first_of(" \t\r\n");
  if (tag.starts_with('?') || tag.starts_with('!'))
    return space != std::string_view::npos || tag.starts_with("!--");
  const std::string_view name = NameAt(tag);
  if (name.empty()) return false;
  // Unlike an IRI, a tag can have attributes or a matching end tag.
  if (name.size() == space && Contains(tag, "=")) return true;
  if (name.size() != tag.size()) return false;
  const std::string_view next = text.substr(std::min(text.size(), tag.size() + 2));
  if (!EqualsIgnoringCase(name, "html") && !next.starts_with('<') && name != "TriX") {
    return text.substr(0, text.find_last_not_of(" \t\r\n") + 1).ends_with('>') &&
           Contains(next, "</") && !Contains(next, " .");
  }
  for (size_t at = next.find("</"); at != std::string_view::npos; at = next.find("</", at + 2)) {
    const std::string_view closed = NameAt(next.substr(at + 2));
    if (closed == name || EqualsIgnoringCase(closed, "title")) return true;
  }
  return false;
}

struct RootElement {
  std::string_view local_name;
  std::string_view tag;  // The start tag, including its attributes.
};

// Skips declarations, comments and the DOCTYPE. Returns nullopt if `text` ends before the root.
std::optional<RootElement> FindRootElement(std::string_view text) {
  for (size_t start = text.find('<'); start != std::string_view::npos; start = text.find('<')) {
    text.remove_prefix(start + 1);
    // A DOCTYPE is skipped only up to its '['. Its inner declarations are then skipped one by one.
    const size_t end = text.starts_with("!--") ? text.find("-->")
                       : text.starts_with('?') ? text.find("?>")
                       : text.starts_with('!') ? FindUnquoted(text, "[>")
                                               : FindUnquoted(text, ">");
    if (end == std::string_view::npos) break;
    if (const std::string_view name = NameAt(text); !name.empty()) {
      return RootElement{name.substr(name.find(':') + 1), text.substr(0, end)};
    }
    text.remove_prefix(end);
  }
  return std::nullopt;
}

DetectedFormat DetectMarkupFormat(std::string_view head, std::optional<Syntax> expected) {
  const std::optional<RootElement> root = FindRootElement(head);
  if (EqualsIgnoringCase(head.substr(0, 14), "<!doctype html") ||
      (root && EqualsIgnoringCase(root->local_name, "html"))) {
    return NotRdf("this is an HTML page, not RDF; the download may have failed");
  }
  if (!root) return RdfIn(expected == Syntax::kTriX ? Syntax::kTriX : Syntax::kRdfXml);
  if (EqualsIgnoringCase(root->local_name, "trix")) return RdfIn(Syntax::kTriX);
  if (root->local_name == "Ontology" && Contains(root->tag, "2002/07/owl#") &&
      !Contains(root->tag, ":about")) {
    return NotRdf("this is OWL/XML, not RDF; save the ontology as Turtle or RDF/XML");
  }
  if (root->local_name == "RDF" || Contains(root->tag, "22-rdf-syntax-ns#")) {
    return RdfIn(Syntax::kRdfXml);
  }
  // RDF/XML may start with any element that has a namespace.
  if (expected == Syntax::kRdfXml && Contains(root->tag, "xmlns")) return {Syntax::kRdfXml};
  return NotRdf(fmt::format("this is XML or HTML with the root <{}>, not RDF",
                            root->local_name.substr(0, 80)));
}

// Other JSON must be rejected, because as JSON-LD it would give no statements and no error.
DetectedFormat DetectJsonFormat(std::string_view head, std::optional<Syntax> expected) {
  for (const std::string_view keyword : {"\"@context\"", "\"@id\"", "\"@graph\"", "\"@type\""}) {
    if (Contains(head, keyword)) return RdfIn(Syntax::kJsonLd);
  }
  if (expected == Syntax::kJsonLd) return {Syntax::kJsonLd};
  return NotRdf("this JSON has no JSON-LD keywords; if it is JSON-LD, use --format jsonld");
}

DetectedFormat DetectFromContent(PeekableSource& text, std::optional<Syntax> expected) {
  const bool turtle_expected = expected && IsTurtleFamily(*expected);
  std::string_view head = text.Peek(kShortProbeBytes);
  if (!turtle_expected || SkipComments(head).size() < 64) head = text.Peek(kLongProbeBytes);
  const std::string_view start = SkipComments(head);
  if (start.empty()) return {expected.value_or(Syntax::kTriG)};

  for (const NonRdfSignature& signature : kTextSignatures) {
    if (start.starts_with(signature.start)) return NotRdf(signature.reason);
  }
  if (StartsAsMarkup(SkipSpace(head))) {
    return DetectMarkupFormat(SkipSpace(text.Peek(kLongProbeBytes)), expected);
  }
  if (StartsAsJson(SkipSpace(head))) return DetectJsonFormat(text.Peek(kLongProbeBytes), expected);
  if (StartsAsTurtle(start)) {
    if (turtle_expected) return RdfIn(*expected);
    // These starts are ambiguous, so the name decides.
    if (expected == Syntax::kJsonLd && start.starts_with('[')) return {Syntax::kJsonLd};
    if (expected == Syntax::kRdfXml && start.starts_with("<rdf:")) return {Syntax::kRdfXml};
    return RdfIn(MostGeneralSyntax(head, head.size() < kLongProbeBytes));
  }
  if (LooksBinary(head))
    return {.not_rdf_reason = "this is a binary file, not RDF", .binary = true};
  return {expected.value_or(Syntax::kTriG)};
}

}  // namespace

std::optional<DetectedFormat> DetectBinaryFormat(std::string_view head) {
  if (head.starts_with("BRDF\0"sv)) return RdfIn(Syntax::kBinaryRdf);
  for (const NonRdfSignature& signature : kBinarySignatures) {
    if (head.starts_with(signature.start)) return NotRdf(signature.reason);
  }
  return std::nullopt;
}

DetectedFormat DetectTextFormat(PeekableSource& text, std::optional<Syntax> named,
                                std::optional<Syntax> forced) {
  DetectedFormat found = DetectFromContent(text, forced ? forced : named);
  if (forced) found.syntax = *forced;
  return found;
}

}  // namespace ingot::stream
