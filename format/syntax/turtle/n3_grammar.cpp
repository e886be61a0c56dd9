// The productions that N3 adds to Turtle and that RDF can represent: more verbs, and paths.

#include "format/rdf/term.h"
#include "format/rdf/vocabulary.h"
#include "format/syntax/turtle/turtle_grammar.h"

namespace ingot::turtle {
namespace {

bool IsResource(std::string_view term) { return KindOf(term) >= TermKind::kIri; }

ErrorResult FailNotResource(Lexer& in, size_t at) {
  return in.Fail(at, "N3 beyond RDF", "in RDF, only an IRI or a blank node can be a subject");
}

// Older N3 writes its keywords with '@'.
bool TryConsumeKeyword(Lexer& in, std::string_view keyword) {
  const size_t start = in.at();
  in.TryConsume("@");
  const bool found = in.PeekKeyword() == keyword;
  in.MoveTo(found ? in.at() + keyword.size() : start);
  if (found) in.SkipSpace();
  return found;
}

// "<-" also starts a relative IRI, which runs to its '>' without a space.
bool TryConsumeArrow(Lexer& in) {
  if (!in.LookingAt("<-") || in.At(in.Next(kIriStop, in.at() + 2)) == '>') return false;
  in.Advance(2);
  in.SkipSpace();
  return true;
}

}  // namespace

TurtleGrammar::Step TurtleGrammar::ParseN3Verb() {
  frame_.inverse = false;
  if (in_.Peek() == '=' && in_.Peek(1) != '>') {
    in_.Advance();
    frame_.predicate = owl::kSameAs;
  } else if (TryConsumeKeyword(in_, "a")) {
    frame_.predicate = rdf::kType;
  } else {
    const bool needs_of = TryConsumeKeyword(in_, "is");
    frame_.inverse = needs_of || TryConsumeArrow(in_);
    if (!frame_.inverse) TryConsumeKeyword(in_, "has");
    frame_.predicate = in_.ReadTerm(Role::kPredicate);
    if (frame_.predicate.empty()) return Step::kFailed;
    in_.SkipSpace();
    if (needs_of && !TryConsumeKeyword(in_, "of")) {
      frame_.predicate = {};
      return FailExpected("'of'");
    }
  }
  if (frame_.inverse || IsResource(frame_.subject)) return Step::kNode;
  frame_.predicate = {};
  FailNotResource(in_, in_.statement_start());
  return Step::kFailed;
}

// Parses any path that starts at `node_`. "x!p" is the object of (x, p, ?), and "x^p" is the
// subject of (?, p, x).
bool TurtleGrammar::ParseN3Path() {
  for (char c = in_.SkipSpace(); c == '!' || c == '^'; c = in_.SkipSpace()) {
    const std::string_view end = in_.MakeAnonymous(in_.at());
    in_.Advance();
    in_.SkipSpace();
    const std::string_view predicate = in_.ReadTerm(Role::kPredicate);
    if (predicate.empty()) return false;
    if (!(c == '!' ? EmitIfValidSubject(node_, predicate, end)
                   : EmitIfValidSubject(end, predicate, node_))) {
      return false;
    }
    node_ = end;
    form_ = NodeForm::kWithTriples;
    if (in_.NeedsFlush() && !FlushPartialStatement(true)) return false;
  }
  return frame_.slot != Slot::kReifiedSubject || IsResource(node_) ||
         FailNotResource(in_, frame_.start);
}

bool TurtleGrammar::EmitIfValidSubject(std::string_view subject, std::string_view predicate,
                                       std::string_view object) {
  if (!IsResource(subject)) return FailNotResource(in_, in_.at());
  Emit(subject, predicate, object);
  return true;
}

}  // namespace ingot::turtle
