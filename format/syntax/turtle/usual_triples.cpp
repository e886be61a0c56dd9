// Short cuts through Turtle as nearly all dumps write them.

#include <algorithm>

#include "format/syntax/turtle/turtle_grammar.h"
#include "format/syntax/turtle/usual_lines.h"

namespace ingot::turtle {
namespace {

size_t UsualVerb(const UsualTerms& terms, const char* text, size_t at, std::string_view& term) {
  if (text[at] == '<') return terms.Iri(at, term);
  if (text[at] != 'a' || text[at + 1] != ' ') return terms.Name(at, term);
  term = rdf::kType;
  return at + 1;
}

size_t UsualObject(const UsualTerms& terms, char first, size_t at, std::string_view& term) {
  if (IsAsciiLetter(first) || first == ':') return terms.Name(at, term);
  if (first == '"') return terms.Literal<true>(at, term);
  if (first == '<') return terms.Iri(at, term);
  return IsAsciiDigit(first) ? terms.Number(at, term) : terms.BlankNode(at, term);
}

}  // namespace

// Many large Turtle files are N-Triples but for the name. For the others, trying is a waste, so a
// failure is followed by a pause.
void TurtleGrammar::TryUsualLines(size_t batch_bytes) {
  constexpr int kPauseStatements = 16;
  const size_t start = in_.at();
  if (in_.scope().statement().subject.empty()) ReadUsualLines(in_, batch_bytes);
  // After a success, the line that ended it is left out.
  until_next_try_ = in_.at() > start ? 2 : kPauseStatements;
}

[[gnu::flatten]] TurtleGrammar::Step TurtleGrammar::UsualTriples(Step step) {
  const UsualTerms terms = in_.usual_terms();
  const Stops space_stops = in_.stops(kSpaceStop);
  const char* const text = in_.text().data();
  // The last byte and commit points need more care.
  const size_t limit =
      std::min(in_.text().size(), outer_.empty() ? in_.statement_start() + kCommitBytes : SIZE_MAX);
  const std::string_view subject = frame_.subject;
  const std::string_view graph = in_.scope().graph();
  const std::vector<Statement>& above = in_.batch().statements;
  std::string_view predicate = step == Step::kNode ? frame_.predicate
                               : above.empty()     ? ""
                                                   : above.back().predicate;
  std::string_view term;
  size_t at = space_stops.Next(in_.at());
  while (!in_.IsOutOfRoom()) {
    if (step == Step::kVerb) {
      const size_t end = UsualVerb(terms, text, at, term);
      if (end == 0 || end >= limit || !IsSpace(text[end])) break;
      if (!AreEqual(term, predicate)) predicate = term;
      frame_.predicate = predicate;
      at = IsSpace(text[end + 1]) ? space_stops.Next(end + 1) : end + 1;
      step = Step::kNode;
    }
    const size_t end = UsualObject(terms, text[at], at, term);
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
