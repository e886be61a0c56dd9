#include "format/syntax/turtle/text_parser.h"

#include <algorithm>
#include <utility>

#include "base/error.h"
#include "format/syntax/turtle/fragment_reader.h"

namespace ingot {

struct TextSpeculation {
  std::shared_ptr<const TextContext> assumed;
  turtle::ContextReadSet reads;
  turtle::ContextChange change;
  uint64_t offset = 0;
  bool starts_with_line_feed = false;
  // The state at the end, with line and column relative to the start of the fragment.
  TextState end;
};

struct TextParser::Scratch {
  turtle::Lexer lexer;

  ParsedFragment Read(const TextFragment& fragment, const TextState& state, bool speculative,
                      const ReadOptions& options, StatementBatch& batch,
                      const PartialBatchSink& sink = {}) {
    CHECK(IsTurtleFamily(options.syntax));
    lexer.Configure(
        options, batch,
        speculative || sink ? options.max_unstreamed_bytes : options.max_statement_bytes);
    lexer.scope().Start(*state.context, speculative, batch);
    ParsedFragment parsed = turtle::ReadFragment(lexer, fragment, state, sink);
    lexer.Shrink();
    return parsed;
  }
};

namespace {

bool AssumptionsHold(const TextSpeculation& speculation, const TextState& state) {
  const TextContext& actual = *state.context;
  const TextContext& assumed = *speculation.assumed;
  if (state.position.offset != speculation.offset || state.gap == TextState::Gap::kInComment ||
      (state.gap == TextState::Gap::kAfterCr && speculation.starts_with_line_feed) ||
      !actual.statement.subject.empty() ||
      speculation.reads.in_graph.value_or(actual.graph.open) != actual.graph.open) {
    return false;
  }
  if (&actual == &assumed) return true;
  return (!speculation.reads.base || actual.base == assumed.base) &&
         std::ranges::all_of(speculation.reads.prefixes, [&](const std::string& name) {
           return actual.prefixes.Find(name) == assumed.prefixes.Find(name);
         });
}

}  // namespace

TextParser::TextParser() : scratch_(std::make_unique<Scratch>()) {}

TextParser::~TextParser() = default;

ParsedFragment TextParser::Parse(const TextFragment& fragment, const TextState& state,
                                 const ReadOptions& options, StatementBatch& batch,
                                 const PartialBatchSink& sink) {
  CHECK(state.position.offset == fragment.offset);
  ParsedFragment parsed = scratch_->Read(fragment, state, false, options, batch, sink);
  parsed.state.context = turtle::Apply(scratch_->lexer.scope().Change(), state.context);
  return parsed;
}

ParsedFragment TextParser::ParseSpeculatively(const TextFragment& fragment,
                                              const TextState& earlier, const ReadOptions& options,
                                              StatementBatch& batch) {
  ParsedFragment parsed;
  try {
    parsed = scratch_->Read(fragment, {{.offset = fragment.offset}, earlier.context}, true, options,
                            batch);
  } catch (const TooLargeForMemoryError&) {
    batch.Clear();
    return parsed;  // Validation will fail. If the statement is real, Parse throws again.
  }
  turtle::Scope& scope = scratch_->lexer.scope();
  parsed.speculation = std::make_shared<const TextSpeculation>(
      TextSpeculation{earlier.context, scope.TakeReadSet(), scope.Change(), fragment.offset,
                      fragment.text.starts_with('\n'), std::exchange(parsed.state, {})});
  return parsed;
}

bool ValidateSpeculation(const TextState& state, ParsedFragment& parsed, StatementBatch& batch) {
  if (!parsed.speculation || !AssumptionsHold(*parsed.speculation, state)) return false;
  const TextSpeculation& speculation = *parsed.speculation;
  if (const std::string& graph = state.context->graph.name;
      graph != speculation.assumed->graph.name) {
    // This costs one store per statement, which is far less than parsing them again.
    const std::string_view name = graph.empty() ? std::string_view() : batch.arena.Copy(graph);
    for (size_t i = 0; i < speculation.reads.statements_in_graph; ++i)
      batch.statements[i].graph = name;
  }
  for (Diagnostic& diagnostic : batch.diagnostics) {
    diagnostic.position = AbsolutePosition(state.position, diagnostic.position);
  }
  parsed.state = {AbsolutePosition(state.position, speculation.end.position),
                  turtle::Apply(speculation.change, state.context),
                  parsed.consumed > 0 ? speculation.end.gap : state.gap};
  return true;
}

}  // namespace ingot
