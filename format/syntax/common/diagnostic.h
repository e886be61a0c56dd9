#pragma once

// Errors in input text, their positions, and their format. LF, CR and CRLF each end a line.

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>

#include "base/error.h"

namespace ingot {

// Lines and columns count from 1. Columns count characters, and the offset counts bytes.
struct TextPosition {
  uint64_t offset = 0;
  uint64_t line = 1;
  uint64_t column = 1;

  bool operator==(const TextPosition&) const = default;
};

// Converts `position`, whose line and column are relative to `start`, to a document position.
inline TextPosition AbsolutePosition(const TextPosition& start, const TextPosition& position) {
  if (position.line == 0) return position;
  return {position.offset, start.line + position.line - 1,
          position.line == 1 ? start.column + position.column - 1 : position.column};
}

// An error in the input. It is a value, not an exception, because the user may choose to skip it.
struct Diagnostic {
  TextPosition position;  // The line is 0 if the syntax has no lines.
  std::string kind;       // A fixed phrase, such as "bad IRI", by which the report counts errors.
  std::string message;
  std::string hint;     // The suggested next step. May be empty.
  std::string excerpt;  // The part of the line around the error. May be empty.
  size_t caret = 0;     // The byte offset of the error in `excerpt`.
  std::string skipped;  // The input that is skipped because of the error.
  // Whether the reader cannot recover. The whole file can then be skipped, but not one statement.
  bool fatal = false;
};

// Thrown by code that detects an error in the input but does not know its position. A caller that
// knows the position, and how much to skip, converts it to a Diagnostic with the same fields.
// Errors can be frequent, so the message is moved here instead of being copied into the base class.
class InvalidInputError : public Error {
 public:
  InvalidInputError(std::string error_kind, std::string error_message, std::string error_hint = {})
      : Error(""),
        kind(std::move(error_kind)),
        message(std::move(error_message)),
        hint(std::move(error_hint)) {}
  // For an error that is never skipped, and so needs no kind.
  explicit InvalidInputError(std::string error_message)
      : InvalidInputError({}, std::move(error_message)) {}

  static InvalidInputError Fatal(std::string kind, std::string message, std::string hint = {}) {
    InvalidInputError error(std::move(kind), std::move(message), std::move(hint));
    error.fatal = true;
    return error;
  }

  const char* what() const noexcept override { return message.c_str(); }

  std::string kind;
  std::string message;
  std::string hint;
  bool fatal = false;
};

// Returns "NAME:LINE:COLUMN: SEVERITY: message", the excerpt with a caret, and the hint, without a
// final line break. Control characters and invalid UTF-8 are escaped, so it is safe on a terminal.
std::string FormatDiagnostic(const Diagnostic& diagnostic, std::string_view name,
                             std::string_view severity);

// The maximum length of an excerpt on each side of the error.
inline constexpr size_t kExcerptContextBytes = 80;

uint64_t CountLineBreaks(std::string_view text);

// Sets the excerpt and the caret of `diagnostic` from the line that contains `text[at]`.
void SetExcerpt(Diagnostic& diagnostic, std::string_view text, size_t at);

// Makes a diagnostic with the position and excerpt of `text[at]`. `text` is the whole document.
Diagnostic DiagnosticAt(std::string_view text, size_t at, std::string message, std::string hint);

}  // namespace ingot
