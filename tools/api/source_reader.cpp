#include "tools/api/source_reader.h"

#include <fmt/core.h>

#include "format/rdf/single_term.h"
#include "format/syntax/collector.h"
#include "format/syntax/quote.h"
#include "format/syntax/text_parser.h"

namespace ingot {
namespace {

// Writes the statements as N-Quads and parses that, so they are checked, mended and respelled
// exactly as those of a file are.
class SourceReader final : public StatementReader {
 public:
  SourceReader(const StatementSource& source, ReadOptions options)
      : source_(source), options_(std::move(options)), text_bytes_(options_.batch_bytes / 2) {
    options_.syntax = Syntax::kNQuads;
    options_.batch_bytes =
        SIZE_MAX;  // The text is bounded instead, so that one parse takes it all.
    state_ = TextState::AtStart(options_);
  }

  bool Next(Batch& batch) override {
    text_.clear();
    std::optional<Problem> problem;
    while (!ended_ && !problem && text_.size() < text_bytes_) {
      const std::optional<Statement> statement = source_();
      ended_ = !statement;
      if (statement) problem = AddLine(*statement);
    }
    const std::string_view text = batch.arena.Copy(text_.append(kTextPadding, '\0'));
    const TextPiece piece{text.substr(0, text.size() - kTextPadding), state_.position.offset, true};
    const ParsedPiece parsed = parser_.Parse(piece, state_, options_, batch);
    if (parsed.end == ParsedPiece::End::kProblem) return false;
    state_ = parsed.state;
    if (!problem) return !ended_;
    batch.problems.push_back(std::move(*problem));
    return options_.keep_going;
  }

 private:
  // A statement that is no four terms gets an empty line, which keeps the count.
  std::optional<Problem> AddLine(const Statement& statement) {
    ++lines_;
    const size_t start = text_.size();
    const size_t count = statement.graph.empty() ? 3 : 4;
    const std::string_view terms[] = {statement.subject, statement.predicate, statement.object,
                                      statement.graph};
    for (const std::string_view term : std::span(terms).first(count)) {
      if (!IsSingleTerm(term)) {
        text_.resize(start);
        text_ += '\n';
        return Problem{.position = {.line = lines_},
                       .kind = "bad term",
                       .message = fmt::format("{} is not an RDF term", Quoted(term)),
                       .hint = "The functions of ingot/terms.h spell terms.",
                       .skipped = AsLine(statement)};
      }
      text_.append(term) += ' ';
    }
    text_ += ".\n";
    return std::nullopt;
  }

  const StatementSource& source_;
  ReadOptions options_;
  size_t text_bytes_;
  TextParser parser_;
  TextState state_;
  std::string text_;
  uint64_t lines_ = 0;
  bool ended_ = false;
};

}  // namespace

Input InputOfSource(const StatementSource& source) {
  auto extras = std::make_shared<InputExtras>();
  extras->make_reader = [&source](const ReadOptions& options) {
    return std::make_unique<SourceReader>(source, options);
  };
  return {{.path = "statements", .repeatable = false}, std::move(extras)};
}

}  // namespace ingot
