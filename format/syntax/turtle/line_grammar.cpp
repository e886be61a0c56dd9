#include "format/syntax/turtle/line_grammar.h"

namespace ingot::turtle {
namespace {

// The subject or graph of the previous line, as source text and in canonical form.
struct PreviousTerm {
  std::string_view source;
  std::string_view term;
};

// As in FastTermReader, the private functions return the end of what they read, or 0 on failure.
class FastLineReader {
 public:
  explicit FastLineReader(Lexer& in)
      : terms_(in.fast_terms()),
        text_(in.text().data()),
        size_(in.text().size()),
        has_graphs_(in.syntax() == Syntax::kNQuads),
        open_graph_(in.scope().graph()) {}

  size_t Read(size_t at, StatementBatch& batch, size_t batch_bytes) {
    if (!batch.statements.empty()) {
      subject_.term = batch.statements.back().subject;
      predicate_ = batch.statements.back().predicate;
      graph_.term = batch.statements.back().graph;
    }
    while (batch.bytes() < batch_bytes) {
      const size_t next = ReadLine(at, batch);
      if (next == 0) break;
      at = next;
    }
    return at;
  }

 private:
  bool IsSeparator(size_t at) const { return at != 0 && IsBlank(text_[at]); }

  size_t ReadLine(size_t at, StatementBatch& batch) {
    at = ReadRepeatable(at, subject_);
    if (!IsSeparator(at)) return 0;
    std::string_view term;
    at = terms_.ReadIri(at + 1, term);
    if (!IsSeparator(at)) return 0;
    if (!AreEqual(term, predicate_)) predicate_ = term;
    at = text_[at + 1] == '"' ? terms_.ReadLiteral<false>(at + 1, term) : ReadNode(at + 1, term);
    if (at == 0) return 0;
    std::string_view graph = open_graph_;
    if (IsBlank(text_[at])) ++at;
    if (text_[at] != '.') {
      at = has_graphs_ && IsBlank(text_[at - 1]) ? ReadRepeatable(at, graph_) : 0;
      if (at != 0 && IsBlank(text_[at])) ++at;
      if (at == 0 || text_[at] != '.') return 0;
      graph = graph_.term;
    }
    if (!IsLineEnd(text_[++at]) || at >= size_) return 0;
    if (text_[at] == '\r' && text_[at + 1] == '\n' && at + 1 < size_) ++at;
    Append(batch.statements, {subject_.term, predicate_, term, graph});
    return at + 1;
  }

  // Reads a subject or graph. If it repeats the previous line's, a comparison replaces the scan.
  size_t ReadRepeatable(size_t at, PreviousTerm& previous) const {
    const size_t size = previous.source.size();
    if (size > 0 && at + size < size_ && IsBlank(text_[at + size]) &&
        AreEqual({text_ + at, size}, previous.source)) {
      return at + size;
    }
    std::string_view term;
    const size_t end = ReadNode(at, term);
    if (end != 0)
      previous = {{text_ + at, end - at},
                  size == 0 && term == previous.term ? previous.term : term};
    return end;
  }

  size_t ReadNode(size_t at, std::string_view& term) const {
    return text_[at] == '_' ? terms_.ReadBlankNode(at, term) : terms_.ReadIri(at, term);
  }

  const FastTermReader terms_;
  const char* const text_;
  const size_t size_;
  const bool has_graphs_;
  const std::string_view open_graph_;  // The enclosing graph in TriG.
  PreviousTerm subject_;
  std::string_view predicate_;
  PreviousTerm graph_;
};

void ShareIfSame(std::string_view& term, std::string_view previous) {
  if (term == previous) term = previous;
}

}  // namespace

[[gnu::flatten]] void ReadLinesFast(Lexer& in, size_t batch_bytes) {
  if (in.allows_fast_path()) in.MoveTo(FastLineReader(in).Read(in.at(), in.batch(), batch_bytes));
}

bool LineGrammar::ReadStatement() {
  if (in_.AtByteOrderMark()) return in_.ReadByteOrderMark();
  Statement statement;
  const auto read = [&](std::string_view& term, Role role) {
    term = in_.ReadTerm(role);
    in_.SkipBlanks();
    return !term.empty();
  };
  if (!read(statement.subject, Role::kSubject) || !read(statement.predicate, Role::kPredicate) ||
      !read(statement.object, Role::kObject)) {
    return false;
  }
  if (in_.Peek() == '<' || in_.Peek() == '_') {
    if (!has_graphs_) {
      return in_.Fail(in_.at(), "syntax error", "expected '.', found a fourth term",
                      "If this is N-Quads, use --format nq.");
    }
    if (!read(statement.graph, Role::kGraph)) return false;
  }
  if (!in_.TryConsume(".")) return in_.FailExpected("'.'");
  if (const char c = in_.SkipBlanks(); !IsLineEnd(c) && c != '#' && !in_.IsEnd(in_.at())) {
    return in_.Fail(in_.at(), "syntax error", "unexpected text after the end of the statement",
                    has_graphs_ ? "" : "If this is Turtle, use --format ttl.");
  }
  if (!in_.batch().statements.empty()) {
    const Statement& previous = in_.batch().statements.back();
    ShareIfSame(statement.subject, previous.subject);
    ShareIfSame(statement.predicate, previous.predicate);
    ShareIfSame(statement.graph, previous.graph);
  }
  in_.Emit(statement);
  return true;
}

}  // namespace ingot::turtle
