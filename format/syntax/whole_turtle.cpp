#include "format/syntax/whole_turtle.h"

#include "base/error.h"
#include "format/syntax/text_parser.h"

namespace ingot {

void ParseWholeTurtle(std::string_view text, const std::string& name, const std::string& base,
                      const std::function<void(const Batch&)>& take) {
  constexpr std::string_view kByteOrderMark = "\xEF\xBB\xBF";
  if (text.starts_with(kByteOrderMark)) text.remove_prefix(kByteOrderMark.size());
  const std::string padded = std::string(text) + std::string(kTextPadding, '\0');
  const ReadOptions options{.syntax = Syntax::kTurtle, .base = base, .blank_names = BlankNodeLabeler()};
  TextParser parser;
  TextState state = TextState::AtStart(options);
  for (size_t at = 0;;) {
    Batch batch;
    const ParsedPiece parsed =
        parser.Parse({{&padded[at], text.size() - at}, at, true}, state, options, batch);
    if (!batch.problems.empty()) {
      batch.problems[0].hint.clear();  // Hints name options that apply to inputs only.
      throw LocatedError(Describe(batch.problems[0], name, "error"));
    }
    take(batch);
    if (parsed.end != ParsedPiece::End::kBatchFull) return;
    at += parsed.consumed;
    state = parsed.state;
  }
}

}  // namespace ingot
