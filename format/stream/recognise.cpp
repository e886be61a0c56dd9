#include "format/stream/recognise.h"

#include <fmt/core.h>

#include "base/units.h"
#include "format/rdf/characters.h"
#include "format/stream/markup.h"

namespace ingot {
namespace {

using namespace std::string_view_literals;

// The first look is enough for a file that is what its name says.
constexpr size_t kFirstLookBytes = 4 * kKiB;
constexpr size_t kLongLookBytes = 128 * kKiB;

struct Signature {
  std::string_view start;
  std::string_view refusal;
};

constexpr Signature kBinarySignatures[] = {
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
constexpr Signature kTextSignatures[] = {
    {"version https://git-lfs",
     "this is a Git LFS pointer, not the data; fetch the file with `git lfs pull`"},
    {"Prefix(", kFunctional},
    {"Ontology(", kFunctional},
    {"Prefix: ", kManchester},
    {"Ontology: ", kManchester},
    {"format-version: ", "this is an OBO file, not RDF; save the ontology as Turtle or RDF/XML"},
};

Recognition Refuse(std::string_view refusal) { return {.refusal = std::string(refusal)}; }
Recognition Evidently(Syntax syntax) { return {.syntax = syntax, .evident = true}; }

bool Contains(std::string_view text, std::string_view part) {
  return text.find(part) != std::string_view::npos;
}
bool IsSpace(char c) { return c == ' ' || c == '\t' || c == '\r' || c == '\n'; }
bool IsLineEnd(char c) { return c == '\r' || c == '\n'; }

std::string_view PastSpace(std::string_view text) {
  return {std::ranges::find_if_not(text, IsSpace), text.end()};
}

std::string_view PastComments(std::string_view text) {
  for (text = PastSpace(text); text.starts_with('#'); text = PastSpace(text)) {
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
    const std::string_view rest = PastSpace(text.substr(keyword.size()));
    const std::string_view word = rest.substr(0, rest.find_first_of(" \t\r\n"));
    return word.find_first_of(":<\"'") != std::string_view::npos;
  }
  if (text.starts_with('[') || text.starts_with('(') || text.starts_with('{')) {
    text = PastComments(text.substr(1));
    if (text.starts_with(']') || text.starts_with('[') || text.starts_with("a ")) return true;
  }
  return text.starts_with('<') || text.starts_with("_:");
}

bool StartsAsJson(std::string_view text) {
  if (text.starts_with('[')) return PastSpace(text.substr(1)).starts_with('{');
  if (!text.starts_with('{')) return false;
  text = PastSpace(text.substr(1));
  const size_t quote = text.find('"', 1);
  return text.starts_with('"') && quote != std::string_view::npos &&
         PastSpace(text.substr(quote + 1)).starts_with(':');
}

// Literals may hold control characters, so this is asked only of what does not start as RDF.
bool LooksBinary(std::string_view head) {
  head = head.substr(0, kFirstLookBytes);
  const auto controls = std::ranges::count_if(
      head, [](char c) { return static_cast<uint8_t>(c) < ' ' && !IsSpace(c); });
  return controls * 32 > std::ssize(head);
}

// How many terms a line has if it is one statement of N-Quads. Otherwise zero.
int CountTerms(std::string_view line) {
  int terms = 0;
  int depth = 0;
  while (!(line = PastSpace(line)).empty()) {
    size_t end = 2;
    if (line.starts_with('.'))
      return depth == 0 && PastComments(line.substr(1)).empty() ? terms : 0;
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

// N-Quads takes N-Triples too, and TriG takes Turtle. A few bad lines among quads don't decide.
Syntax MostGeneralSyntax(std::string_view head, bool whole) {
  size_t triples = 0;
  size_t quads = 0;
  size_t others = 0;
  while (!(head = PastComments(head)).empty()) {
    const std::string_view line(head.begin(), std::ranges::find_if(head, IsLineEnd));
    head.remove_prefix(line.size());
    if (head.empty() && !whole) break;
    if (StartsWithKeyword(line, "version")) continue;
    const int terms = CountTerms(line);
    ++(terms == 3 ? triples : terms == 4 ? quads : others);
  }
  const bool lines = quads > 0 ? quads + triples > others : others == 0 && triples > 0;
  return lines ? Syntax::kNQuads : Syntax::kTriG;
}

Recognition RecogniseMarkup(std::string_view head, std::optional<Syntax> expected) {
  const std::optional<RootElement> root = FindRootElement(head);
  if (EqualsIgnoringCase(head.substr(0, 14), "<!doctype html") ||
      (root && EqualsIgnoringCase(root->local_name, "html"))) {
    return Refuse("this is an HTML page, not RDF; the download may have failed");
  }
  if (!root) return Evidently(expected == Syntax::kTriX ? Syntax::kTriX : Syntax::kRdfXml);
  if (EqualsIgnoringCase(root->local_name, "trix")) return Evidently(Syntax::kTriX);
  if (root->local_name == "Ontology" && Contains(root->tag, "2002/07/owl#") &&
      !Contains(root->tag, ":about")) {
    return Refuse("this is OWL/XML, not RDF; save the ontology as Turtle or RDF/XML");
  }
  if (root->local_name == "RDF" || Contains(root->tag, "22-rdf-syntax-ns#")) {
    return Evidently(Syntax::kRdfXml);
  }
  // RDF/XML may start with any element that has a namespace.
  if (expected == Syntax::kRdfXml && Contains(root->tag, "xmlns")) return {Syntax::kRdfXml};
  return Refuse(fmt::format("this is XML or HTML with the root <{}>, not RDF",
                            root->local_name.substr(0, 80)));
}

// Read as JSON-LD, other JSON would give no statements and no error.
Recognition RecogniseJson(std::string_view head, std::optional<Syntax> expected) {
  for (const std::string_view keyword : {"\"@context\"", "\"@id\"", "\"@graph\"", "\"@type\""}) {
    if (Contains(head, keyword)) return Evidently(Syntax::kJsonLd);
  }
  if (expected == Syntax::kJsonLd) return {Syntax::kJsonLd};
  return Refuse("this is JSON with no sign of JSON-LD; if it is JSON-LD, say --format jsonld");
}

Recognition RecogniseContent(Lookahead& text, std::optional<Syntax> expected) {
  const bool turtle_expected = expected && IsTurtleFamily(*expected);
  std::string_view head = text.Peek(kFirstLookBytes);
  if (!turtle_expected || PastComments(head).size() < 64) head = text.Peek(kLongLookBytes);
  const std::string_view start = PastComments(head);
  if (start.empty()) return {expected.value_or(Syntax::kTriG)};

  for (const Signature& signature : kTextSignatures) {
    if (start.starts_with(signature.start)) return Refuse(signature.refusal);
  }
  if (StartsAsMarkup(PastSpace(head))) {
    return RecogniseMarkup(PastSpace(text.Peek(kLongLookBytes)), expected);
  }
  if (StartsAsJson(PastSpace(head))) return RecogniseJson(text.Peek(kLongLookBytes), expected);
  if (StartsAsTurtle(start)) {
    if (turtle_expected) return Evidently(*expected);
    // These starts are ambiguous, so the name decides.
    if (expected == Syntax::kJsonLd && start.starts_with('[')) return {Syntax::kJsonLd};
    if (expected == Syntax::kRdfXml && start.starts_with("<rdf:")) return {Syntax::kRdfXml};
    return Evidently(MostGeneralSyntax(head, head.size() < kLongLookBytes));
  }
  if (LooksBinary(head)) return {.refusal = "this is a binary file, not RDF", .binary = true};
  return {expected.value_or(Syntax::kTriG)};
}

}  // namespace

std::optional<Recognition> RecogniseBinary(std::string_view head) {
  if (head.starts_with("BRDF\0"sv)) return Evidently(Syntax::kBinaryRdf);
  for (const Signature& signature : kBinarySignatures) {
    if (head.starts_with(signature.start)) return Refuse(signature.refusal);
  }
  return std::nullopt;
}

Recognition RecogniseText(Lookahead& text, std::optional<Syntax> named,
                          std::optional<Syntax> forced) {
  Recognition found = RecogniseContent(text, forced ? forced : named);
  if (forced) found.syntax = *forced;
  return found;
}

}  // namespace ingot
