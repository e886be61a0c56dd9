#include "format/syntax/place.h"

#include <utility>

#include "format/rdf/utf8.h"

namespace ingot {

uint64_t CountLineBreaks(std::string_view text) {
  uint64_t count = 0;
  for (size_t i = 0; i < text.size(); ++i) {
    count += text[i] == '\n' || (text[i] == '\r' && !text.substr(i + 1).starts_with('\n')) ? 1 : 0;
  }
  return count;
}

void SetExcerpt(Problem& problem, std::string_view text, size_t at) {
  const auto ends_line = [&](size_t i) { return text[i] == '\n' || text[i] == '\r'; };
  size_t start = at;
  while (start > 0 && at - start < kExcerptReachBytes && !ends_line(start - 1)) --start;
  while (start < at && IsContinuationByte(text[start])) ++start;
  size_t end = at;
  while (end < text.size() && end - at < kExcerptReachBytes && !ends_line(end)) ++end;
  while (end > at && end < text.size() && IsContinuationByte(text[end])) --end;
  problem.excerpt = text.substr(start, end - start);
  problem.caret = at - start;
}

Problem ProblemAt(std::string_view text, size_t at, std::string message, std::string hint) {
  const std::string_view before = text.substr(0, at);
  const std::string_view on_line = before.substr(before.find_last_of("\r\n") + 1);
  Problem problem{.position = {at, CountLineBreaks(before) + 1, CountCharacters(on_line) + 1},
                  .message = std::move(message),
                  .hint = std::move(hint)};
  SetExcerpt(problem, text, at);
  return problem;
}

}  // namespace ingot
