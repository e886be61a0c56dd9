#include "format/syntax/text_parser.h"

#include <algorithm>
#include <utility>

#include "base/error.h"
#include "format/syntax/turtle/piece_reader.h"

namespace ingot {

struct TextGuess {
  std::shared_ptr<const TextContext> assumed;
  turtle::ContextUse use;
  turtle::ContextChange change;
  uint64_t offset = 0;
  bool starts_with_line_feed = false;
  // At the end, with lines and columns counted from the start of the piece.
  TextState end;
};

struct TextParser::Scratch {
  turtle::Lexer lexer;

  ParsedPiece Read(const TextPiece& piece, const TextState& state, bool guessed,
                   const ReadOptions& options, Batch& batch, const TakePart& take_part = {}) {
    CHECK(IsTurtleFamily(options.syntax));
    lexer.Configure(
        options, batch,
        guessed || take_part ? options.max_unstreamed_bytes : options.max_statement_bytes);
    lexer.scope().Start(*state.context, guessed, batch);
    ParsedPiece parsed = turtle::ReadPiece(lexer, piece, state, take_part);
    lexer.Shrink();
    return parsed;
  }
};

namespace {

bool Holds(const TextGuess& guess, const TextState& state) {
  const TextContext& truth = *state.context;
  const TextContext& assumed = *guess.assumed;
  if (state.position.offset != guess.offset || state.gap == TextState::Gap::kInComment ||
      (state.gap == TextState::Gap::kAfterCr && guess.starts_with_line_feed) ||
      !truth.statement.subject.empty() ||
      guess.use.in_graph.value_or(truth.graph.open) != truth.graph.open) {
    return false;
  }
  if (&truth == &assumed) return true;
  return (!guess.use.base || truth.base == assumed.base) &&
         std::ranges::all_of(guess.use.prefixes, [&](const std::string& name) {
           return truth.prefixes.Find(name) == assumed.prefixes.Find(name);
         });
}

}  // namespace

TextParser::TextParser() : scratch_(std::make_unique<Scratch>()) {}

TextParser::~TextParser() = default;

ParsedPiece TextParser::Parse(const TextPiece& piece, const TextState& state,
                              const ReadOptions& options, Batch& batch, const TakePart& take_part) {
  CHECK(state.position.offset == piece.offset);
  ParsedPiece parsed = scratch_->Read(piece, state, false, options, batch, take_part);
  parsed.state.context = turtle::Apply(scratch_->lexer.scope().Change(), state.context);
  return parsed;
}

ParsedPiece TextParser::Guess(const TextPiece& piece, const TextState& earlier,
                              const ReadOptions& options, Batch& batch) {
  ParsedPiece parsed;
  try {
    parsed =
        scratch_->Read(piece, {{.offset = piece.offset}, earlier.context}, true, options, batch);
  } catch (const TooLargeForMemory&) {
    batch.Clear();
    return parsed;  // Never confirmed. If the statement is real, Parse meets it again.
  }
  turtle::Scope& scope = scratch_->lexer.scope();
  parsed.guess = std::make_shared<const TextGuess>(
      TextGuess{earlier.context, scope.TakeUse(), scope.Change(), piece.offset,
                piece.text.starts_with('\n'), std::exchange(parsed.state, {})});
  return parsed;
}

bool Confirm(const TextState& state, ParsedPiece& parsed, Batch& batch) {
  if (!parsed.guess || !Holds(*parsed.guess, state)) return false;
  const TextGuess& guess = *parsed.guess;
  if (const std::string& graph = state.context->graph.name; graph != guess.assumed->graph.name) {
    // A store for each statement, but far less than parsing them again.
    const std::string_view name = graph.empty() ? std::string_view() : batch.arena.Copy(graph);
    for (size_t i = 0; i < guess.use.statements_in_graph; ++i) batch.statements[i].graph = name;
  }
  for (Problem& problem : batch.problems) {
    problem.position = CountedFrom(state.position, problem.position);
  }
  parsed.state = {CountedFrom(state.position, guess.end.position),
                  turtle::Apply(guess.change, state.context),
                  parsed.consumed > 0 ? guess.end.gap : state.gap};
  return true;
}

}  // namespace ingot
