// The productions of Turtle. The extensions are in trig_grammar.cpp and n3_grammar.cpp.

#include "format/syntax/turtle/turtle_grammar.h"

#include <utility>

#include "format/rdf/term.h"
#include "format/rdf/vocabulary.h"

namespace ingot::turtle {
namespace {

// Distinguishes a collection's cell from an anonymous item at the same position.
constexpr char kCell = 'c';

}  // namespace

TurtleGrammar::TurtleGrammar(Lexer& in)
    : in_(in), is_trig_(in.syntax() == Syntax::kTriG), is_n3_(in.syntax() == Syntax::kN3) {}

bool TurtleGrammar::IsUnfinished() {
  return !in_.scope().statement().subject.empty() || (is_trig_ && in_.scope().InGraph(false));
}

bool TurtleGrammar::ReadStatement() {
  for (Step step = ParseStatementStart();;) {
    // The steps are tested in their most common order, so that each branch is predicted separately.
    if (step == Step::kAfterSemicolon) step = ContinuePredicateObjectList();
    if ((step == Step::kVerb || (step == Step::kNode && frame_.slot == Slot::kObject)) &&
        in_.allows_fast_path() &&
        (!is_n3_ || (!frame_.inverse && KindOf(frame_.subject) >= TermKind::kIri))) {
      step = ParsePredicateObjectListFast(step);
    }
    if (step == Step::kVerb) step = ParseVerb();
    if (step == Step::kNode) step = ParseNode();
    if (step == Step::kAttachNode) step = AttachNode();
    if (step == Step::kAfterObject) step = ContinueObjectList();
    if (step <= Step::kDone) return step == Step::kDone;
    if (in_.NeedsFlush() && !FlushPartialStatement(step == Step::kAttachNode)) [[unlikely]]
      return false;
  }
}

bool TurtleGrammar::FlushPartialStatement(bool has_node) {
  std::vector<std::string_view*> terms;
  const auto add = [&](Frame& frame) {
    terms.insert(terms.end(), {&frame.subject, &frame.predicate, &frame.reifier, &frame.object});
  };
  for (Frame& frame : outer_) add(frame);
  add(frame_);
  if (has_node) terms.push_back(&node_);
  return in_.FlushPartialStatement(terms);
}

TurtleGrammar::Step TurtleGrammar::ParseStatementStart() {
  outer_.clear();
  frame_ = {};
  if (const auto& open = in_.scope().statement(); !open.subject.empty()) [[unlikely]] {
    frame_ = {.slot = Slot::kObject,
              .inverse = open.inverse,
              .subject = open.subject,
              .predicate = open.predicate};
    return open.predicate.empty() ? Step::kAfterSemicolon : Step::kNode;
  }
  const char c = in_.Peek();
  if (c == '<') return Step::kNode;
  if (in_.AtByteOrderMark()) return in_.ReadByteOrderMark() ? Step::kDone : Step::kFailed;
  if (c == '@' || !in_.PeekKeyword().empty()) {
    if (AtDirective(in_)) return ReadDirective(in_) ? Step::kDone : Step::kFailed;
    if (is_trig_ && EqualsIgnoringCase(in_.PeekKeyword(), "graph")) return ParseGraphKeyword();
  }
  if (is_trig_) {
    if (c == '{') return OpenGraph({});
    if (c == '}') return CloseGraph();
    if (in_.IsEnd(in_.at())) return FailUnclosedGraph();
  }
  return Step::kNode;
}

inline TurtleGrammar::Step TurtleGrammar::ParseNode() {
  const char c = in_.SkipSpace();
  if (c == '[' || c == '(' || (c == '<' && in_.Peek(1) == '<' && in_.Peek(2) != '(')) {
    return ParseNestedNode(c);
  }
  // N3 may start a path at a literal.
  const bool is_subject = frame_.slot == Slot::kSubject || frame_.slot == Slot::kReifiedSubject;
  return CompleteNode(in_.ReadTerm(is_subject && !is_n3_ ? Role::kSubject : Role::kObject),
                      NodeForm::kTerm);
}

TurtleGrammar::Step TurtleGrammar::ParseNestedNode(char c) {
  const size_t start = in_.at();
  if (c == '<') {
    if (!Push({Construct::kReified, Slot::kReifiedSubject, false, start})) return Step::kFailed;
    in_.Advance(2);
    return Step::kNode;
  }
  in_.Advance();
  const char first = in_.SkipSpace();
  const size_t inside = in_.at();
  if (c == '[' && in_.TryConsume("]"))
    return CompleteNode(in_.MakeAnonymous(start), NodeForm::kTerm);
  in_.MoveTo(start);
  if (frame_.construct == Construct::kReified) return FailExpected("a term inside '<< >>'");
  if (c == '(' && first == ')') {
    in_.MoveTo(inside + 1);
    return CompleteNode(rdf::kNil, NodeForm::kCollection);
  }
  const std::string_view node =
      c == '[' ? in_.MakeAnonymous(start) : in_.MakeAnonymous(inside, kCell);
  const Frame frame =
      c == '[' ? Frame{Construct::kPropertyList, Slot::kObject, false, start, node}
               : Frame{Construct::kCollection, Slot::kItem, false, start, node, {}, node};
  if (!Push(frame)) return Step::kFailed;
  in_.MoveTo(inside);
  return c == '[' ? Step::kVerb : Step::kNode;
}

inline TurtleGrammar::Step TurtleGrammar::AttachNode() {
  if (is_n3_ && !ParseN3Path()) return Step::kFailed;
  if (frame_.slot == Slot::kObject) [[likely]]
    return AttachObject();
  if (frame_.slot == Slot::kSubject) return AttachSubject();
  if (frame_.slot == Slot::kItem) return AttachCollectionItem();
  if (frame_.slot == Slot::kReifiedObject) return EndReifiedTriple();
  frame_.subject = node_;
  frame_.slot = Slot::kReifiedObject;
  in_.SkipSpace();
  frame_.predicate = in_.ReadTerm(Role::kPredicate);
  return frame_.predicate.empty() ? Step::kFailed : Step::kNode;
}

inline TurtleGrammar::Step TurtleGrammar::AttachObject() {
  frame_.object = node_;
  frame_.reifier = {};
  if (frame_.inverse) [[unlikely]] {
    return EmitIfValidSubject(node_, frame_.predicate, frame_.subject) ? Step::kAfterObject
                                                                       : Step::kFailed;
  }
  Emit(frame_.subject, frame_.predicate, node_);
  return Step::kAfterObject;
}

inline TurtleGrammar::Step TurtleGrammar::AttachSubject() {
  const char c = in_.SkipSpace();
  if (is_trig_ && c == '{' && form_ == NodeForm::kTerm) return OpenGraph(node_);
  const std::vector<Statement>& emitted = in_.batch().statements;
  frame_.subject =
      !emitted.empty() && emitted.back().subject == node_ ? emitted.back().subject : node_;
  frame_.slot = Slot::kObject;
  const bool may_stand_alone =
      form_ == NodeForm::kWithTriples || (is_n3_ && form_ != NodeForm::kTerm);
  return may_stand_alone && (c == '.' || c == '}') ? EndPredicateObjectList() : Step::kVerb;
}

TurtleGrammar::Step TurtleGrammar::AttachCollectionItem() {
  Emit(frame_.subject, rdf::kFirst, node_);
  const bool is_last = in_.SkipSpace() == ')';
  const std::string_view rest = is_last ? rdf::kNil : in_.MakeAnonymous(in_.at(), kCell);
  Emit(frame_.subject, rdf::kRest, rest);
  frame_.subject = rest;
  if (!is_last) return Step::kNode;
  in_.Advance();
  const std::string_view head = frame_.object;
  Pop();
  return CompleteNode(head, NodeForm::kCollection);
}

TurtleGrammar::Step TurtleGrammar::EndReifiedTriple() {
  const std::string_view reifier =
      in_.SkipSpace() == '~' ? ParseReifier() : in_.MakeAnonymous(frame_.start);
  if (reifier.empty()) return Step::kFailed;
  in_.SkipSpace();
  if (!in_.TryConsume(">>")) return FailExpected("'>>'");
  if (!Reify(reifier, {frame_.subject, frame_.predicate, node_})) return Step::kFailed;
  Pop();
  return CompleteNode(reifier, NodeForm::kWithTriples);
}

// Requires: the cursor is at a token.
inline TurtleGrammar::Step TurtleGrammar::ParseVerb() {
  if (is_n3_) return ParseN3Verb();
  std::string_view predicate = rdf::kType;
  if (in_.Peek() == 'a' && in_.Peek(1) == ' ') {
    in_.Advance();
  } else {
    predicate = in_.ReadTerm(Role::kPredicate);
  }
  const std::vector<Statement>& emitted = in_.batch().statements;
  const bool repeats = !emitted.empty() && emitted.back().predicate == predicate;
  frame_.predicate = repeats ? emitted.back().predicate : predicate;
  return predicate.empty() ? Step::kFailed : Step::kNode;
}

inline TurtleGrammar::Step TurtleGrammar::ContinueObjectList() {
  const char c = in_.SkipSpace();
  if (c == ';') {
    in_.Advance();
    return IsAtCommitPoint() ? CommitPoint(false) : Step::kAfterSemicolon;
  }
  if (c == ',') {
    in_.Advance();
    return IsAtCommitPoint() ? CommitPoint(true) : Step::kNode;
  }
  return c == '~' || (c == '{' && in_.Peek(1) == '|') ? ParseAnnotation()
                                                      : EndPredicateObjectList();
}

inline TurtleGrammar::Step TurtleGrammar::ContinuePredicateObjectList() {
  char c = in_.SkipSpace();
  if (IsAsciiLetter(c)) [[likely]]
    return Step::kVerb;
  for (; c == ';'; c = in_.SkipSpace()) in_.Advance();
  return c == '.' || c == ']' || c == '|' || c == '}' ? EndPredicateObjectList() : Step::kVerb;
}

TurtleGrammar::Step TurtleGrammar::EndPredicateObjectList() {
  if (frame_.construct == Construct::kPropertyList) {
    if (!in_.TryConsume("]")) return FailExpected("',', ';' or ']'");
    const std::string_view node = frame_.subject;
    Pop();
    return CompleteNode(node, NodeForm::kWithTriples);
  }
  if (frame_.construct == Construct::kAnnotation) {
    if (!in_.TryConsume("|}")) return FailExpected("',', ';' or '|}'");
    Pop();
    return Step::kAfterObject;
  }
  if (in_.TryConsume(".") || (is_trig_ && in_.Peek() == '}' && in_.scope().InGraph(true))) {
    if (!in_.needs_more_input()) in_.scope().statement() = {};
    return Step::kDone;
  }
  const size_t at = in_.at();
  const bool starts_line = at > in_.statement_start() && IsLineEnd(in_.At(at - 1));
  in_.FailExpected("',', ';' or '.'");
  if (in_.error().at != at) return Step::kFailed;
  if (starts_line) {
    in_.error().resume = at;  // Most likely only the dot is missing.
  } else if (in_.Peek() == '<' && in_.error().diagnostic.hint.empty()) {
    in_.error().diagnostic.hint = "If this is N-Quads, use --format nq.";
  }
  return Step::kFailed;
}

TurtleGrammar::Step TurtleGrammar::ParseAnnotation() {
  const size_t start = in_.at();
  const Statement triple = frame_.inverse
                               ? Statement{frame_.object, frame_.predicate, frame_.subject}
                               : Statement{frame_.subject, frame_.predicate, frame_.object};
  if (in_.Peek() == '~') {
    frame_.reifier = ParseReifier();
    const bool read = !frame_.reifier.empty() && Reify(frame_.reifier, triple);
    return read ? Step::kAfterObject : Step::kFailed;
  }
  std::string_view reifier = std::exchange(frame_.reifier, {});
  if (reifier.empty()) {
    reifier = in_.MakeAnonymous(start);
    if (!Reify(reifier, triple)) return Step::kFailed;
  }
  if (!Push({Construct::kAnnotation, Slot::kObject, false, start, reifier})) return Step::kFailed;
  in_.Advance(2);
  in_.SkipSpace();
  return Step::kVerb;
}

std::string_view TurtleGrammar::ParseReifier() {
  const size_t tilde = in_.at();
  in_.Advance();
  const bool is_named = !IsOneOf(in_.SkipSpace(), ".,;]{|}~>");
  return is_named ? in_.ReadTerm(Role::kReifier) : in_.MakeAnonymous(tilde);
}

bool TurtleGrammar::Reify(std::string_view reifier, const Statement& triple) {
  const std::string_view term = in_.MakeTripleTerm(triple, in_.at());
  if (!term.empty()) Emit(reifier, rdf::kReifies, term);
  return !term.empty();
}

TurtleGrammar::Step TurtleGrammar::CommitPoint(bool after_comma) {
  if (!in_.needs_more_input()) {
    in_.scope().statement() = {frame_.subject, after_comma ? frame_.predicate : "", frame_.inverse};
  }
  return Step::kDone;
}

bool TurtleGrammar::Push(const Frame& frame) {
  if (outer_.size() == kMaxNesting) return in_.FailTooDeep();
  outer_.push_back(std::exchange(frame_, frame));
  return true;
}

void TurtleGrammar::Pop() {
  frame_ = outer_.back();
  outer_.pop_back();
}

inline TurtleGrammar::Step TurtleGrammar::CompleteNode(std::string_view node, NodeForm form) {
  node_ = node;
  form_ = form;
  return node.empty() ? Step::kFailed : Step::kAttachNode;
}

TurtleGrammar::Step TurtleGrammar::FailExpected(std::string_view expected) {
  in_.FailExpected(expected);
  return Step::kFailed;
}

}  // namespace ingot::turtle
