#include "format/syntax/turtle/cursor.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/units.h"
#include "format/syntax/common/read_options.h"

namespace ingot::turtle {

void Cursor::Start(std::string_view text, const TextPosition& start, bool last, IndexLevel level) {
  level_ = level;
  text_ = text;
  at_ = statement_start_ = 0;
  last_ = last;
  saw_end_ = false;
  start_ = located_ = start;
  index_.Build(text, level);
  for (const StopKind kind : {kIriStop, kStringStop, kNameStop, kSpaceStop}) {
    stops_[kind] = index_.stops(kind);
  }
}

size_t Cursor::LineEnd(size_t from) {
  size_t at = Next(kStringStop, from);
  while (!IsEnd(at) && !IsLineEnd(text_[at])) at = Next(kStringStop, at + 1);
  return at;
}

char Cursor::SkipComments() {
  while (Peek() == '#') at_ = Next(kSpaceStop, LineEnd(at_));
  return Peek();
}

TextPosition Cursor::Locate(size_t at) {
  if (OffsetOf(at) < located_.offset) located_ = start_;
  TextPosition position{OffsetOf(at), start_.line + index_.LineEndsBefore(at), located_.column};
  std::string_view skipped = Substring(located_.offset - start_.offset, at);
  if (position.line != located_.line || skipped.starts_with('\n')) {
    const auto line_end = std::find_if(skipped.rbegin(), skipped.rend(), IsLineEnd);
    skipped.remove_prefix(skipped.rend() - line_end);
    position.column = 1;
  }
  position.column += CountCharacters(skipped);
  return located_ = position;
}

ErrorResult Cursor::Fail(size_t at, std::string_view kind, std::string message,
                         std::string_view hint) {
  constexpr size_t kExcerptBytesBefore = 120;
  constexpr size_t kExcerptBytesAfter = 60;
  // The excerpt never includes text before the statement, which may be in another fragment.
  size_t from = at;
  while (from > statement_start_ && !IsLineEnd(text_[from - 1]) &&
         at - from < kExcerptBytesBefore) {
    --from;
  }
  while (from < at && IsContinuationByte(text_[from])) ++from;
  size_t to = at;
  while (!IsEnd(to) && !IsLineEnd(text_[to]) && to - at < kExcerptBytesAfter) {
    to += std::max<size_t>(CharacterAt(to).size, 1);
  }
  error_ = {.at = at,
            .diagnostic = {.kind = std::string(kind),
                           .message = std::move(message),
                           .hint = std::string(hint),
                           .excerpt = std::string(Substring(from, to)),
                           .caret = at - from}};
  return {};
}

ErrorResult Cursor::FailNotUtf8(size_t at) {
  return Fail(
      at, "invalid UTF-8", fmt::format("{} is not valid UTF-8", DescribeCharacter(at)),
      "If the file is in another encoding, specify it, for example --encoding windows-1252.");
}

ErrorResult Cursor::FailTooLong(size_t term_start) {
  saw_end_ = false;  // More input cannot make the term shorter.
  Fail(term_start, "term too long",
       fmt::format("this term exceeds the limit of {}", FormatSize(kMaxTermBytes)),
       "Check for a missing closing quote or bracket.");
  error_.diagnostic.fatal = true;
  return {};
}

ErrorResult Cursor::FailTooDeep() {
  Fail(at_, "nesting too deep",
       fmt::format("nesting exceeds the limit of {} levels", FormatCount(kMaxNesting)));
  error_.diagnostic.fatal = true;
  return {};
}

std::string Cursor::DescribeCharacter(size_t at) {
  if (IsEnd(at)) return "the end of the file";
  const auto [code, size] = CharacterAt(at);
  if (size == 0) return fmt::format("the byte 0x{:02X}", static_cast<uint8_t>(text_[at]));
  if (IsLineEnd(text_[at])) return "the end of the line";
  if (code == ' ') return "a space";
  if (code > ' ' && code < 0x7F) return fmt::format("'{}'", text_[at]);
  return fmt::format("U+{:04X}", static_cast<uint32_t>(code));
}

std::string Cursor::DescribeToken(size_t at) {
  constexpr size_t kTokenBytesShown = 40;
  size_t end = at;
  while (end - at < kTokenBytesShown && At(end) > ' ' && At(end) <= '~') ++end;
  if (end == at) return DescribeCharacter(at);
  return fmt::format("'{}{}'", Substring(at, end), end - at == kTokenBytesShown ? "…" : "");
}

}  // namespace ingot::turtle
