#include "format/syntax/common/diagnostic.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "format/rdf/utf8.h"

namespace ingot {
namespace {

// Replaces tabs with spaces, because the width of a tab is unknown and would misalign the caret.
std::string PrintableLine(std::string line) {
  std::ranges::replace(line, '\t', ' ');
  return Printable(line);
}

}  // namespace

std::string FormatDiagnostic(const Diagnostic& diagnostic, std::string_view name,
                             std::string_view severity) {
  std::string text = Printable(name);
  if (diagnostic.position.line > 0) {
    text += fmt::format(":{}:{}", diagnostic.position.line, diagnostic.position.column);
  }
  text += fmt::format(": {}: {}", severity, Printable(diagnostic.message));
  if (!diagnostic.excerpt.empty()) {
    const size_t indent =
        CountCharacters(PrintableLine(diagnostic.excerpt.substr(0, diagnostic.caret)));
    text +=
        fmt::format("\n  {}\n  {}^", PrintableLine(diagnostic.excerpt), std::string(indent, ' '));
  }
  if (!diagnostic.hint.empty()) text += fmt::format("\n  {}", Printable(diagnostic.hint));
  return text;
}

uint64_t CountLineBreaks(std::string_view text) {
  uint64_t count = 0;
  for (size_t i = 0; i < text.size(); ++i) {
    count += text[i] == '\n' || (text[i] == '\r' && !text.substr(i + 1).starts_with('\n')) ? 1 : 0;
  }
  return count;
}

void SetExcerpt(Diagnostic& diagnostic, std::string_view text, size_t at) {
  const auto ends_line = [&](size_t i) { return text[i] == '\n' || text[i] == '\r'; };
  size_t start = at;
  while (start > 0 && at - start < kExcerptContextBytes && !ends_line(start - 1)) --start;
  while (start < at && IsContinuationByte(text[start])) ++start;
  size_t end = at;
  while (end < text.size() && end - at < kExcerptContextBytes && !ends_line(end)) ++end;
  while (end > at && end < text.size() && IsContinuationByte(text[end])) --end;
  diagnostic.excerpt = text.substr(start, end - start);
  diagnostic.caret = at - start;
}

Diagnostic DiagnosticAt(std::string_view text, size_t at, std::string message, std::string hint) {
  const std::string_view before = text.substr(0, at);
  const std::string_view on_line = before.substr(before.find_last_of("\r\n") + 1);
  Diagnostic diagnostic{.position = {at, CountLineBreaks(before) + 1, CountCharacters(on_line) + 1},
                        .message = std::move(message),
                        .hint = std::move(hint)};
  SetExcerpt(diagnostic, text, at);
  return diagnostic;
}

}  // namespace ingot
