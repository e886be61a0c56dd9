#pragma once

// Drives a TextParser as the loader does, and stores the result in a comparable form.

#include <cstdint>
#include <functional>
#include <map>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "format/syntax/turtle/text_parser.h"

namespace ingot {

struct ReadResult {
  std::vector<std::string> statements;  // N-Quads lines without the final " .".
  std::vector<Prefix> prefixes;
  std::vector<Diagnostic> diagnostics;
  std::map<std::string, uint64_t> fixes;

  // These counters depend on how the text was fragmented.
  size_t speculations = 0;
  size_t validated = 0;
  size_t batches = 0;
  size_t parts = 0;  // Partial batches of long statements.
  size_t max_unconsumed = 0;

  void Add(const StatementBatch& batch);

  std::string AsNQuads() const;
  // Returns everything that must not depend on how the text was fragmented.
  std::string Content() const;
};

struct FragmentPlan {
  std::vector<size_t> boundaries;  // Fragment boundaries, in ascending order.
  // If nonzero, each fragment is first parsed speculatively, from the state this many fragments
  // before its end.
  size_t speculation_lag = 0;
  bool save_states = false;  // Whether each state goes through Save and Restore.
  bool streams = false;      // Whether long statements are streamed.
};

ReadResult ReadText(std::string_view text, const ReadOptions& options,
                    const FragmentPlan& plan = {});

std::vector<size_t> BoundariesEvery(size_t bytes, std::string_view text);
// Returns the boundary that PredictBoundary finds after each multiple of `bytes`.
std::vector<size_t> PredictedBoundaries(size_t bytes, std::string_view text, Syntax syntax);

// Returns options that preserve blank node labels and have the base http://b/d/f.
ReadOptions OptionsFor(Syntax syntax);

// Returns an empty string if the statements are canonical N-Quads, and otherwise the reason.
std::string CheckCanonicalNQuads(const ReadResult& result);

// Returns the distinct statements, with each blank node named by a hash of its neighborhood.
std::multiset<std::string> WithoutLabels(const std::vector<std::string>& statements);

// Reads a suite's table of tab-separated values, without its header row.
std::vector<std::vector<std::string>> ReadTsvRows(const std::string& path);

}  // namespace ingot
