#pragma once

// Reads an image: term lookup, statement patterns and SPARQL queries.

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
  // The memory limit for the cache and all concurrent queries. Zero selects half of the machine's.
  uint64_t memory_bytes = 0;
  std::string temp;  // The directory to which sorts spill. Empty selects the system's default.
};

struct ImageInfo {
  uint64_t statements = 0;  // The number of distinct explicit statements.
  uint64_t inferred = 0;
  uint64_t terms = 0;
  uint64_t graphs = 0;  // The number of named graphs.
  uint64_t image_bytes = 0;
  std::vector<std::string> indexes;
  std::map<std::string, std::string> prefixes;
  // May contain "ruleset" (a name, or "custom"), and a configuration's "id", "title",
  // "query-timeout" and "query-limit-results". ImageReader does not enforce the last two.
  std::map<std::string, std::string> settings;
};

struct QueryRequest {
  std::string text;            // SPARQL. The image's prefixes are predeclared.
  std::string name = "query";  // Takes the place of a file name in error messages.
  std::string base;            // An absolute IRI, or empty.
  // If true, the default graph is the union of all graphs. If false, it excludes the named graphs.
  bool union_default_graph = true;
  bool inferred = true;        // Whether the query sees inferred statements.
  QueryDataset dataset;        // If not empty, replaces the query's FROM and FROM NAMED.
  double timeout_seconds = 0;  // Zero for no limit.
  uint64_t max_results = 0;    // Zero for no limit.

  // Both callbacks are optional, and run on the query's thread. `cancelled` is polled about every
  // 10 ms, and the query throws Interrupted if it returns true.
  std::function<bool()> cancelled;
  std::function<void(const std::string&)> on_warning;
};

// A read-only snapshot of an image. The snapshot stays valid if the image is replaced, unless the
// process was short of file descriptors when it was opened. Thread-safe, and copies share the
// snapshot. Every method may throw DamageError and FileError.
class INGOT_API ImageReader {
 public:
  // Opens an image of any size in milliseconds. Throws Error if `path` is not an image.
  explicit ImageReader(const std::string& path, const ReaderOptions& options = {});

  const ImageInfo& info() const;

  // Convert between terms and ids. Ids run from 1 to info().terms in the byte order of the terms,
  // and are valid only for this image. Both throw UsageError for an invalid term or id, and
  // QueryOutOfMemory if a term that they must read does not fit in the reader's memory.
  std::optional<uint64_t> FindTerm(std::string_view term) const;
  std::string Term(uint64_t id) const;

  // Calls `visit` for each matching statement, in no particular order, until it returns false. The
  // statement's terms are valid only during the call.
  void Match(const StatementPattern& pattern,
             const std::function<bool(const Statement&)>& visit) const;
  uint64_t Count(const StatementPattern& pattern) const;

  // Runs a query on the calling thread, which needs an 8 MB stack for the most deeply nested
  // queries. Throws LocatedError for invalid query text, QueryTimeout, QueryOutOfMemory,
  // QueryTooComplex, Interrupted, and whatever `sink` throws.
  QueryReport Query(const QueryRequest& request, ResultSink& sink) const;
  // Runs a query and passes the serialized results to `write` as they are produced. `format` is a
  // value of `ingot query --format`. If it is empty, solutions are written as a table and
  // statements as Turtle. Also throws UsageError if the format cannot represent the results.
  QueryReport Query(const QueryRequest& request, std::string_view format,
                    const std::function<void(std::string_view)>& write) const;
  // Returns the query plan, one step per line. It is meant for people, and its wording may change.
  std::string Explain(const QueryRequest& request) const;

 private:
  struct State;

  std::shared_ptr<State> state_;
};

}  // namespace ingot
