#pragma once

// Drives a TextParser as a loader does, and keeps the result in a form that can be compared.

#include <cstdint>
#include <functional>
#include <map>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "format/syntax/text_parser.h"

namespace ingot {

struct Reading {
  std::vector<std::string> statements;  // As lines of N-Quads, without " .".
  std::vector<Prefix> prefixes;
  std::vector<Problem> problems;
  std::map<std::string, uint64_t> mended;

  // These depend on the split.
  size_t guesses = 0;
  size_t confirmed = 0;
  size_t batches = 0;
  size_t parts = 0;  // Of long statements.
  size_t most_unconsumed = 0;

  void Add(const Batch& batch);

  std::string AsNQuads() const;
  // All that must not depend on the split.
  std::string Content() const;
};

struct Split {
  std::vector<size_t> cuts;  // Ascending.
  // If not 0, each piece is first guessed from the state this many pieces before its end.
  size_t guess_lag = 0;
  bool save_states = false;  // Each state goes through Save and Restore.
  bool takes_parts = false;  // Long statements are streamed.
};

Reading ReadText(std::string_view text, const ReadOptions& options, const Split& split = {});

std::vector<size_t> CutsEvery(size_t bytes, std::string_view text);
// As GuessBorder finds them, from each multiple of `bytes` on.
std::vector<size_t> GuessedCuts(size_t bytes, std::string_view text, Syntax syntax);

// Labels stay as they are, and the base is http://b/d/f.
ReadOptions OptionsFor(Syntax syntax);

// Empty if the statements of `reading` are canonical N-Quads. Otherwise what is wrong.
std::string FaultAsNQuads(const Reading& reading);

// The distinct statements, with each blank node named by a hash of its surroundings.
std::multiset<std::string> WithoutLabels(const std::vector<std::string>& statements);

// The cells of a suite's table of tab-separated values, without its heading.
std::vector<std::vector<std::string>> Rows(const std::string& path);

}  // namespace ingot
