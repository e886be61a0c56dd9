#include "format/syntax/turtle/parse_document.h"

#include "base/error.h"
#include "format/syntax/turtle/text_parser.h"

namespace ingot {

void ParseTurtleDocument(std::string_view text, const std::string& name, const std::string& base,
                         const std::function<void(const StatementBatch&)>& consume) {
  constexpr std::string_view kByteOrderMark = "\xEF\xBB\xBF";
  if (text.starts_with(kByteOrderMark)) text.remove_prefix(kByteOrderMark.size());
  const std::string padded = std::string(text) + std::string(kTextPadding, '\0');
  const ReadOptions options{
      .syntax = Syntax::kTurtle, .base = base, .blank_names = BlankNodeLabeler()};
  TextParser parser;
  TextState state = TextState::AtStart(options);
  for (size_t at = 0;;) {
    StatementBatch batch;
    const ParsedFragment parsed =
        parser.Parse({{&padded[at], text.size() - at}, at, true}, state, options, batch);
    if (!batch.diagnostics.empty()) {
      batch.diagnostics[0].hint.clear();  // Hints name options that apply only to data files.
      throw LocatedError(FormatDiagnostic(batch.diagnostics[0], name, "error"));
    }
    consume(batch);
    if (parsed.end != ParsedFragment::End::kBatchFull) return;
    at += parsed.consumed;
    state = parsed.state;
  }
}

}  // namespace ingot
