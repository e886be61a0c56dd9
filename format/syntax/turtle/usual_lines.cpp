#include "format/syntax/turtle/usual_lines.h"

namespace ingot::turtle {
namespace {

// The term in one place of the line above.
struct Above {
  std::string_view written;
  std::string_view term;
};

// Its functions return an end or 0, as those of UsualTerms do.
class UsualLines {
 public:
  explicit UsualLines(Lexer& in)
      : terms_(in.usual_terms()),
        text_(in.text().data()),
        size_(in.text().size()),
        has_graphs_(in.syntax() == Syntax::kNQuads),
        open_graph_(in.scope().graph()) {}

  size_t Read(size_t at, Batch& batch, size_t batch_bytes) {
    if (!batch.statements.empty()) {
      subject_.term = batch.statements.back().subject;
      predicate_ = batch.statements.back().predicate;
      graph_.term = batch.statements.back().graph;
    }
    while (batch.bytes() < batch_bytes) {
      const size_t next = Line(at, batch);
      if (next == 0) break;
      at = next;
    }
    return at;
  }

 private:
  bool IsSeparator(size_t at) const { return at != 0 && IsBlank(text_[at]); }

  size_t Line(size_t at, Batch& batch) {
    at = Repeating(at, subject_);
    if (!IsSeparator(at)) return 0;
    std::string_view term;
    at = terms_.Iri(at + 1, term);
    if (!IsSeparator(at)) return 0;
    if (!AreEqual(term, predicate_)) predicate_ = term;
    at = text_[at + 1] == '"' ? terms_.Literal<false>(at + 1, term) : Node(at + 1, term);
    if (at == 0) return 0;
    std::string_view graph = open_graph_;
    if (IsBlank(text_[at])) ++at;
    if (text_[at] != '.') {
      at = has_graphs_ && IsBlank(text_[at - 1]) ? Repeating(at, graph_) : 0;
      if (at != 0 && IsBlank(text_[at])) ++at;
      if (at == 0 || text_[at] != '.') return 0;
      graph = graph_.term;
    }
    if (!IsLineEnd(text_[++at]) || at >= size_) return 0;
    if (text_[at] == '\r' && text_[at + 1] == '\n' && at + 1 < size_) ++at;
    Append(batch.statements, {subject_.term, predicate_, term, graph});
    return at + 1;
  }

  // Comparing with the line above takes the place of scanning.
  size_t Repeating(size_t at, Above& above) const {
    const size_t size = above.written.size();
    if (size > 0 && at + size < size_ && IsBlank(text_[at + size]) &&
        AreEqual({text_ + at, size}, above.written)) {
      return at + size;
    }
    std::string_view term;
    const size_t end = Node(at, term);
    if (end != 0)
      above = {{text_ + at, end - at}, size == 0 && term == above.term ? above.term : term};
    return end;
  }

  size_t Node(size_t at, std::string_view& term) const {
    return text_[at] == '_' ? terms_.BlankNode(at, term) : terms_.Iri(at, term);
  }

  const UsualTerms terms_;
  const char* const text_;
  const size_t size_;
  const bool has_graphs_;
  const std::string_view open_graph_;  // In TriG.
  Above subject_;
  std::string_view predicate_;
  Above graph_;
};

}  // namespace

[[gnu::flatten]] void ReadUsualLines(Lexer& in, size_t batch_bytes) {
  if (in.allows_short_cuts()) in.MoveTo(UsualLines(in).Read(in.at(), in.batch(), batch_bytes));
}

}  // namespace ingot::turtle
