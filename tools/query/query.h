#pragma once

// SPARQL over an image (docs/query.md): parse a Query, then run it into a ResultSink.

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/error.h"
#include "format/image/image.h"
#include "tools/query/memory_account.h"
#include "tools/query/results.h"

namespace ingot {

namespace sparql {
struct Algebra;
}

struct QuerySource {
  std::string name = "query";                   // Starts each message, as a file's name would.
  std::string base;                             // An absolute IRI, or empty.
  std::map<std::string, std::string> prefixes;  // Predeclared, such as Manifest::prefixes.
};

// A parsed query. Immutable, cheap to copy, and tied to no image.
class Query {
 public:
  // Throws LocatedError, also for an update, for SERVICE and for what passes a limit.
  static Query Parse(std::string_view text, const QuerySource& source = {});

  QueryForm form() const;
  // Located messages, such as of an unknown function.
  const std::vector<std::string>& warnings() const;
  // Those that the query declares or uses, for MakeResultWriter.
  const std::vector<Prefix>& prefixes() const;
  const sparql::Algebra& algebra() const { return *algebra_; }

 private:
  std::shared_ptr<const sparql::Algebra> algebra_;
};

// What FROM and FROM NAMED say: IRIs, without angle brackets.
struct QueryDataset {
  std::vector<std::string> default_graphs;
  std::vector<std::string> named_graphs;

  bool empty() const { return default_graphs.empty() && named_graphs.empty(); }
};

struct QueryOptions {
  // Whether the default graph is the union of all graphs, or only its own statements.
  bool union_default_graph = true;
  bool inferred = true;  // Whether inferred statements are seen.
  QueryDataset dataset;  // Unless empty, it replaces that of the query.

  double timeout_seconds = 0;  // Zero for none.
  uint64_t max_results = 0;    // Solutions or statements; the rest is left out. Zero for all.
  // Called on the running thread about every 10 ms. True ends the query with Interrupted.
  std::function<bool()> cancelled;

  MemoryAccount* memory = nullptr;  // Null gives the query half the machine's memory to itself.
  FileSystem* files = nullptr;      // For sorts that spill. Null for the local one.
  std::string temp;                 // Where they spill. Empty for the system's directory.
};

class QueryTimeout : public Error {
 public:
  using Error::Error;
};

class QueryOutOfMemory : public Error {
 public:
  using Error::Error;
};

// The query parses, but its plan would pass a limit.
class QueryTooComplex : public Error {
 public:
  using Error::Error;
};

struct QueryReport {
  uint64_t results = 0;    // Solutions or statements; for ASK, 1 if true.
  bool truncated = false;  // Whether max_results left some out.
  uint64_t runs = 0;       // Spilled by sorts.
  uint64_t peak_memory_bytes = 0;
};

// Runs on the calling thread, which needs a stack of 8 MB. Any number may run on one image at once.
// Throws the three errors above, Interrupted, DamageError, FileError and whatever `sink` throws;
// the sink's End is then not called.
QueryReport RunQuery(const Image& image, const Query& query, const QueryOptions& options,
                     ResultSink& sink);

// The steps that RunQuery would take, one to a line, safe for a terminal.
std::string ExplainQuery(const Image& image, const Query& query, const QueryOptions& options);

}  // namespace ingot
