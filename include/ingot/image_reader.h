#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "ingot/error.h"
#include "ingot/export.h"
#include "ingot/pattern.h"
#include "ingot/results.h"
#include "ingot/statement.h"

namespace ingot {

struct ReaderOptions {
  // For the cache and all queries that run at once. Zero for half of the machine's.
  uint64_t memory_bytes = 0;
  std::string temp;  // Where sorts spill. Empty for the system's directory.
};

struct ImageInfo {
  uint64_t statements = 0;  // Distinct and explicit.
  uint64_t inferred = 0;
  uint64_t terms = 0;
  uint64_t graphs = 0;  // Named ones.
  uint64_t image_bytes = 0;
  std::vector<std::string> indexes;
  std::map<std::string, std::string> prefixes;
  // Those that it has of "ruleset" (a name, or "custom"), and of a configuration's "id", "title",
  // "query-timeout" and "query-limit-results". A reader leaves it to you to apply the last two.
  std::map<std::string, std::string> settings;
};

struct QueryRequest {
  std::string text;            // SPARQL. The image's prefixes are predeclared.
  std::string name = "query";  // Starts each message, as a file's name would.
  std::string base;            // An absolute IRI, or empty.
  // Whether the default graph is the union of all graphs, or only its own statements.
  bool union_default_graph = true;
  bool inferred = true;        // Whether inferred statements are seen.
  QueryDataset dataset;        // Unless empty, it replaces that of the query.
  double timeout_seconds = 0;  // Zero for none.
  uint64_t max_results = 0;    // Zero for all.

  // Both may be unset, and are called on the query's thread.
  std::function<bool()> cancelled;  // Asked about every 10 ms. True throws Interrupted.
  std::function<void(const std::string&)> on_warning;
};

// An open image. It keeps its view if the image is replaced, unless the process was short of file
// descriptors when it was opened. Copies share it, and any number of threads may use it at once.
// Every method may throw DamageError and FileError.
class INGOT_API ImageReader {
 public:
  // Takes milliseconds at any size. Throws Error if `path` is no image.
  explicit ImageReader(const std::string& path, const ReaderOptions& options = {});

  const ImageInfo& info() const;

  // Ids count from 1 to info().terms in the byte order of the terms, and hold for this image alone.
  // Both throw UsageError: for what is no term, and for what is no id. Both throw
  // QueryOutOfMemory if a term that they must read does not fit in the reader's memory.
  std::optional<uint64_t> FindTerm(std::string_view term) const;
  std::string Term(uint64_t id) const;

  // The terms are valid during the call of `visit`, whose false ends the search. There is no order.
  void Match(const StatementPattern& pattern,
             const std::function<bool(const Statement&)>& visit) const;
  uint64_t Count(const StatementPattern& pattern) const;

  // Runs on the calling thread, which needs a stack of 8 MB for the deepest queries. Throws
  // LocatedError for a fault in the text, the Query errors, Interrupted, and what `sink` throws.
  QueryReport Query(const QueryRequest& request, ResultSink& sink) const;
  // The same, with the results as text in pieces. `format` is as for `ingot query --format`; empty
  // for a table, or Turtle for statements. Throws UsageError if it can't hold the results.
  QueryReport Query(const QueryRequest& request, std::string_view format,
                    const std::function<void(std::string_view)>& write) const;
  // The steps that the query would take, one to a line. For people: the wording may change.
  std::string Explain(const QueryRequest& request) const;

 private:
  struct State;

  std::shared_ptr<State> state_;
};

}  // namespace ingot
