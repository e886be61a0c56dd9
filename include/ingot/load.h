#pragma once

// Loads RDF files, or statements from a callback, into an image.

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

// Each member is the `ingot load` option of the same name. Zero or empty selects the default.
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
  std::map<std::string, std::string> contexts;  // Maps the URL of a JSON-LD context to its file.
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
  double share = -1;  // The completed fraction of the phase, from 0 to 1. Negative if unknown.
  double seconds_left = -1;  // The estimated time left in the phase. Negative if unknown.
  uint64_t statements = 0;   // The statements processed in this phase.
};

// Optional callbacks, which are called on any thread but never concurrently. An exception from one
// stops the load and is rethrown, even if it came too late to prevent publishing the new image.
struct LoadObserver {
  // on_progress and cancelled are called about ten times a second. If cancelled returns true, the
  // load stops at a checkpoint and throws Interrupted.
  std::function<void(const LoadProgress&)> on_progress;
  std::function<bool()> cancelled;
  // Receives the messages that the `ingot` program would print on standard error.
  std::function<void(const std::string&)> on_message;
};

struct LoadResult {
  ImageInfo image;
  uint64_t duplicates = 0;
  uint64_t rejected = 0;                     // Statements that were skipped under on_error.
  uint64_t skipped_files = 0;                // Files that were skipped under on_error.
  uint64_t passed_over = 0;                  // Hidden or non-RDF files in directories and archives.
  std::map<std::string, uint64_t> errors;    // The number of errors of each kind.
  std::map<std::string, uint64_t> mended;    // The number of lenient fixes of each kind.
  std::map<std::string, uint64_t> left_out;  // Input that its syntax says to ignore, by kind.
  std::vector<std::string> first_errors;     // The first error messages, with their locations.
  std::vector<std::string> unfetched;        // URLs that `config` imports. They are not loaded.
  bool resumed = false;
  std::vector<std::pair<std::string, double>> phases;  // The name and seconds of each phase.
};

// Loads files, directories, or "-" for standard input. The image is replaced atomically. If the
// load is interrupted, repeating the call resumes it from the last checkpoint.
// Throws UsageError for invalid options, LocatedError for invalid input, Interrupted, and Error.
INGOT_API LoadResult LoadFiles(const std::vector<std::string>& inputs, const LoadOptions& options,
                               const LoadObserver& observer = {});

// Returns the next statement, or nullopt at the end. The terms may be in any form that N-Quads
// allows, and must stay valid until the next call. It is called on any thread, never concurrently.
using StatementSource = std::function<std::optional<Statement>()>;

// Like LoadFiles, but loads the statements from `source`. They are treated as one file with one
// statement per line. This load never resumes, because a source may differ from call to call.
INGOT_API LoadResult LoadStatements(const StatementSource& source, const LoadOptions& options,
                                    const LoadObserver& observer = {});

}  // namespace ingot
