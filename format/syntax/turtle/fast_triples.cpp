// The fast paths of TurtleGrammar, for the forms that nearly all dumps use.

#include <algorithm>

#include "format/syntax/turtle/line_grammar.h"
#include "format/syntax/turtle/turtle_grammar.h"

namespace ingot::turtle {
namespace {

size_t ReadVerbFast(const FastTermReader& terms, const char* text, size_t at,
                    std::string_view& term) {
  if (text[at] == '<') return terms.ReadIri(at, term);
  if (text[at] != 'a' || text[at + 1] != ' ') return terms.ReadPrefixedName(at, term);
  term = rdf::kType;
  return at + 1;
}

size_t ReadObjectFast(const FastTermReader& terms, char first, size_t at, std::string_view& term) {
  if (IsAsciiLetter(first) || first == ':') return terms.ReadPrefixedName(at, term);
  if (first == '"') return terms.ReadLiteral<true>(at, term);
  if (first == '<') return terms.ReadIri(at, term);
  return IsAsciiDigit(first) ? terms.ReadNumber(at, term) : terms.ReadBlankNode(at, term);
}

}  // namespace

// Many large Turtle files contain only N-Triples lines. On other files the attempt is wasted, so
// each failure is followed by a backoff.
void TurtleGrammar::TryLineFastPath(size_t batch_bytes) {
  constexpr int kBackoffStatements = 16;
  const size_t start = in_.at();
  if (in_.scope().statement().subject.empty()) ReadLinesFast(in_, batch_bytes);
  // After a success, do not retry the line at which the fast path stopped.
  fast_path_countdown_ = in_.at() > start ? 2 : kBackoffStatements;
}

[[gnu::flatten]] TurtleGrammar::Step TurtleGrammar::ParsePredicateObjectListFast(Step step) {
  const FastTermReader terms = in_.fast_terms();
  const StopBitmap space_stops = in_.stops(kSpaceStop);
  const char* const text = in_.text().data();
  // The last byte of the text and commit points are left to the slow path.
  const size_t limit =
      std::min(in_.text().size(), outer_.empty() ? in_.statement_start() + kCommitBytes : SIZE_MAX);
  const std::string_view subject = frame_.subject;
  const std::string_view graph = in_.scope().graph();
  const std::vector<Statement>& emitted = in_.batch().statements;
  std::string_view predicate = step == Step::kNode ? frame_.predicate
                               : emitted.empty()   ? ""
                                                   : emitted.back().predicate;
  std::string_view term;
  size_t at = space_stops.Next(in_.at());
  while (!in_.NeedsFlush()) {
    if (step == Step::kVerb) {
      const size_t end = ReadVerbFast(terms, text, at, term);
      if (end == 0 || end >= limit || !IsSpace(text[end])) break;
      if (!AreEqual(term, predicate)) predicate = term;
      frame_.predicate = predicate;
      at = IsSpace(text[end + 1]) ? space_stops.Next(end + 1) : end + 1;
      step = Step::kNode;
    }
    const size_t end = ReadObjectFast(terms, text[at], at, term);
    const size_t next = space_stops.Next(end);
    if (end == 0 || next + 1 >= limit) break;
    const char c = text[next];
    if (c != ';' && c != ',' && c != ']' && (c != '.' || !IsSpace(text[next + 1]))) break;
    Append(in_.batch().statements, {subject, predicate, term, graph});
    at = space_stops.Next(next + 1);
    if (c == ',') continue;
    if (c != ';') {
      at = next;
      step = Step::kAfterObject;
      break;
    }
    step = Step::kVerb;
    if (!IsAsciiLetter(text[at]) && text[at] != '<' && text[at] != ':') {
      step = Step::kAfterSemicolon;
      break;
    }
  }
  in_.MoveTo(at);
  return step;
}

}  // namespace ingot::turtle
