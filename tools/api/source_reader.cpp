#include "tools/api/source_reader.h"

#include <fmt/core.h>

#include "format/rdf/single_term.h"
#include "format/syntax/common/batch_builder.h"
#include "format/syntax/common/quote.h"
#include "format/syntax/turtle/text_parser.h"

namespace ingot {
namespace {

// Serializes the caller's statements as N-Quads and parses that text, so that they are validated,
// fixed and canonicalized exactly like the statements of a file.
class SourceReader final : public StatementReader {
 public:
  SourceReader(const StatementSource& source, ReadOptions options)
      : source_(source), options_(std::move(options)), text_bytes_(options_.batch_bytes / 2) {
    options_.syntax = Syntax::kNQuads;
    // The size of the text is limited instead, so that one call of the parser consumes all of it.
    options_.batch_bytes = SIZE_MAX;
    state_ = TextState::AtStart(options_);
  }

  bool Next(StatementBatch& batch) override {
    text_.clear();
    std::optional<Diagnostic> error;
    while (!ended_ && !error && text_.size() < text_bytes_) {
      const std::optional<Statement> statement = source_();
      ended_ = !statement;
      if (statement) error = AddLine(*statement);
    }
    const std::string_view text = batch.arena.Copy(text_.append(kTextPadding, '\0'));
    const TextFragment fragment{text.substr(0, text.size() - kTextPadding), state_.position.offset,
                                true};
    const ParsedFragment parsed = parser_.Parse(fragment, state_, options_, batch);
    if (parsed.end == ParsedFragment::End::kError) return false;
    state_ = parsed.state;
    if (!error) return !ended_;
    batch.diagnostics.push_back(std::move(*error));
    return options_.keep_going;
  }

 private:
  // Appends `statement` as one line. If one of its fields is not a single term, appends an empty
  // line to keep the line numbers correct, and returns the error.
  std::optional<Diagnostic> AddLine(const Statement& statement) {
    ++lines_;
    const size_t start = text_.size();
    const size_t count = statement.graph.empty() ? 3 : 4;
    const std::string_view terms[] = {statement.subject, statement.predicate, statement.object,
                                      statement.graph};
    for (const std::string_view term : std::span(terms).first(count)) {
      if (!IsSingleTerm(term)) {
        text_.resize(start);
        text_ += '\n';
        return Diagnostic{.position = {.line = lines_},
                          .kind = "bad term",
                          .message = fmt::format("{} is not an RDF term", Quoted(term)),
                          .hint = "Build terms with the functions in ingot/terms.h.",
                          .skipped = ToNQuadsLine(statement)};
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

Input MakeSourceInput(const StatementSource& source) {
  auto overrides = std::make_shared<InputOverrides>();
  overrides->make_reader = [&source](const ReadOptions& options) {
    return std::make_unique<SourceReader>(source, options);
  };
  return {{.path = "statements", .repeatable = false}, std::move(overrides)};
}

}  // namespace ingot
