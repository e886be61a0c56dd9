#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "base/arena.h"
#include "format/rdf/statement.h"

namespace ingot {

// A place in a document. Lines and columns count from 1, columns in characters.
struct Position {
  uint64_t offset = 0;
  uint64_t line = 1;
  uint64_t column = 1;

  bool operator==(const Position&) const = default;
};

// The true place of `position`, in a text whose lines and columns were counted from `start`.
inline Position CountedFrom(const Position& start, const Position& position) {
  if (position.line == 0) return position;
  return {position.offset, start.line + position.line - 1,
          position.line == 1 ? start.column + position.column - 1 : position.column};
}

// Input that could not be read. It is a value here, because the user may choose to skip it.
struct Problem {
  Position position;    // Line 0 where the syntax has no lines.
  std::string kind;     // One of a few fixed phrases, to count by: "bad IRI".
  std::string message;  // What is wrong.
  std::string hint;     // What to do about it, or empty.
  std::string excerpt;  // The line, or a part of it around the fault; may be empty.
  size_t caret = 0;     // Where in `excerpt` the fault is, in bytes.
  std::string skipped;  // The input that is left out.
  // Reading can't go on, so skipping a statement is no way out. Skipping the file still is.
  bool fatal = false;
};

// "NAME:LINE:COLUMN: SEVERITY: message", then the excerpt with a caret, then the hint. Control
// characters and invalid UTF-8 are escaped, so the result is safe to show on a terminal. It has no
// final line break.
std::string Describe(const Problem& problem, std::string_view name, std::string_view severity);

// What a reader made of one stretch of a document.
struct Batch {
  // The terms point into `arena` or into the text that was parsed. A term that repeats the one
  // above it should be the very same view: the loader then skips its lookup.
  std::vector<Statement> statements;
  Arena arena;
  std::vector<Prefix> prefixes;            // Declared here, in order.
  std::vector<Problem> problems;           // In order.
  std::map<std::string, uint64_t> mended;  // Counts, by a fixed phrase for each kind of mending.

  size_t bytes() const { return statements.size() * sizeof(Statement) + arena.bytes(); }

  void Clear() {
    statements.clear();
    arena.Clear();
    prefixes.clear();
    problems.clear();
    mended.clear();
  }
};

}  // namespace ingot
