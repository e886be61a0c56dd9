#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "ingot/error.h"
#include "ingot/export.h"
#include "ingot/image_reader.h"
#include "ingot/statement.h"

namespace ingot {

// Each is the option of `ingot load` with that name. Zero or empty leaves it at its default.
struct LoadOptions {
  std::string image;  // --output
  bool force = false;
  bool append = false;
  std::vector<std::string> indexes;
  std::string config;
  std::string ruleset;
  bool disable_same_as = false;
  bool check_consistency = false;

  std::string format;
  std::string encoding;
  std::string base;
  std::string graph;
  bool graph_per_file = false;
  bool shared_blank_nodes = false;
  std::map<std::string, std::string> contexts;  // The file of each JSON-LD context, by its URL.
  bool lenient = false;
  bool verify = false;
  std::string on_error;
  std::string rejects;

  double interval_seconds = 0;
  bool restart = false;
  uint64_t threads = 0;
  uint64_t memory_bytes = 0;
  std::string temp;
  uint64_t chunk_statements = 0;
};

struct LoadProgress {
  std::string phase;
  double share = -1;         // Of the phase, from 0 to 1. Negative if unknown.
  double seconds_left = -1;  // Likewise.
  uint64_t statements = 0;   // Handled in this phase.
};

// Each may be unset. They are called on any thread, one at a time. What they throw ends the load,
// and is thrown on even if it came too late to keep the new image from being published.
struct LoadObserver {
  // These two about ten times a second. True stops the load at a recovery point, with Interrupted.
  std::function<void(const LoadProgress&)> on_progress;
  std::function<bool()> cancelled;
  // What the program would print on standard error.
  std::function<void(const std::string&)> on_message;
};

struct LoadResult {
  ImageInfo image;
  uint64_t duplicates = 0;
  uint64_t rejected = 0;                     // Statements that on_error skipped.
  uint64_t skipped_files = 0;                // Likewise.
  uint64_t passed_over = 0;                  // Files in folders and archives that are no RDF.
  std::map<std::string, uint64_t> errors;    // By kind.
  std::map<std::string, uint64_t> mended;    // By kind.
  std::map<std::string, uint64_t> left_out;  // By kind: what the syntax says to ignore.
  std::vector<std::string> first_errors;     // Located messages.
  std::vector<std::string> unfetched;        // The URLs that `config` imports, which are left out.
  bool resumed = false;
  std::vector<std::pair<std::string, double>> phases;  // The seconds of each.
};

// Loads files, directories, or "-" for standard input. Whenever this stops, the image is the old
// one or the whole new one, and the same call goes on from the last recovery point.
// Throws UsageError for bad options, LocatedError for bad input, Interrupted, and Error.
INGOT_API LoadResult LoadFiles(const std::vector<std::string>& inputs, const LoadOptions& options,
                               const LoadObserver& observer = {});

// Gives the next statement, whose terms must stay valid until it is called again, or none at the
// end. Called on any thread, one at a time. The terms may be in any spelling that N-Quads allows.
using StatementSource = std::function<std::optional<Statement>()>;

// The same for the caller's own statements, which count as one file whose lines are their numbers.
// There is no telling whether they are those of an earlier call, so it always starts over.
INGOT_API LoadResult LoadStatements(const StatementSource& source, const LoadOptions& options,
                                    const LoadObserver& observer = {});

}  // namespace ingot
