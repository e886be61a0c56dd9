#include "format/syntax/turtle/cursor.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/units.h"
#include "format/syntax/read_options.h"

namespace ingot::turtle {
namespace {

constexpr size_t kExcerptBytesBefore = 120;
constexpr size_t kExcerptBytesAfter = 60;
constexpr size_t kTokenBytesShown = 40;

}  // namespace

void Cursor::Start(std::string_view text, const Position& start, bool last, Marking marking) {
  marking_ = marking;
  text_ = text;
  at_ = statement_start_ = 0;
  last_ = last;
  saw_end_ = false;
  start_ = located_ = start;
  marks_.Mark(text, marking);
  for (const Stop kind : {kIriStop, kStringStop, kNameStop, kSpaceStop}) {
    stops_[kind] = marks_.stops(kind);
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

Position Cursor::Locate(size_t at) {
  if (OffsetOf(at) < located_.offset) located_ = start_;
  Position position{OffsetOf(at), start_.line + marks_.LineEndsBefore(at), located_.column};
  std::string_view passed = Slice(located_.offset - start_.offset, at);
  if (position.line != located_.line || passed.starts_with('\n')) {
    const auto line_end = std::find_if(passed.rbegin(), passed.rend(), IsLineEnd);
    passed.remove_prefix(passed.rend() - line_end);
    position.column = 1;
  }
  position.column += CountCharacters(passed);
  return located_ = position;
}

Failure Cursor::Fail(size_t at, std::string_view kind, std::string message, std::string_view hint) {
  // What precedes the statement may be in another piece, so the excerpt never has it.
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
  fault_ = {.at = at,
            .problem = {.kind = std::string(kind),
                        .message = std::move(message),
                        .hint = std::string(hint),
                        .excerpt = std::string(Slice(from, to)),
                        .caret = at - from}};
  return {};
}

Failure Cursor::FailNotUtf8(size_t at) {
  return Fail(at, "invalid UTF-8", fmt::format("{} is not valid UTF-8", DescribeCharacter(at)),
              "If the file has another encoding, name it, as in --encoding windows-1252.");
}

Failure Cursor::FailTooLong(size_t term_start) {
  saw_end_ = false;  // More text would not make it shorter.
  Fail(term_start, "term too long",
       fmt::format("this term is longer than the limit of {}", FormatSize(kMaxTermBytes)),
       "Check that it is closed where it should be.");
  fault_.problem.fatal = true;
  return {};
}

Failure Cursor::FailTooDeep() {
  Fail(at_, "nesting too deep",
       fmt::format("this is nested more than {} levels deep", FormatCount(kMaxNesting)));
  fault_.problem.fatal = true;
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
  size_t end = at;
  while (end - at < kTokenBytesShown && At(end) > ' ' && At(end) <= '~') ++end;
  if (end == at) return DescribeCharacter(at);
  return fmt::format("'{}{}'", Slice(at, end), end - at == kTokenBytesShown ? "…" : "");
}

}  // namespace ingot::turtle
