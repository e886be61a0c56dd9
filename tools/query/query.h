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
#include "base/memory_account.h"
#include "format/image/image.h"
#include "tools/query/results.h"

namespace ingot {

namespace sparql {
struct Algebra;
}

struct QuerySource {
  std::string name = "query";                   // Starts each message, as a file's name would.
  std::string base;                             // An absolute IRI, or empty.
  std::map<std::string, std::string> prefixes;  // Predeclared, such as Manifest::prefixes.
  // In triple patterns and after GRAPH, the variables of these names stand for these terms.
  std::map<std::string, std::string> terms;
  // The variables of these names have these terms, as if by VALUES at the start of WHERE.
  std::map<std::string, std::string> bindings;
  // Told about how much more memory the query and its text will hold, as parsing goes. May throw.
  std::function<void(uint64_t bytes)> take_memory;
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

// Runs on the calling thread, which needs a stack of 8 MB. Any number may run on one image at once.
// Throws the Query errors, Interrupted, DamageError, FileError and whatever `sink` throws;
// the sink's End is then not called.
QueryReport RunQuery(const Image& image, const Query& query, const QueryOptions& options,
                     ResultSink& sink);

// The steps that RunQuery would take, one to a line, safe for a terminal.
std::string ExplainQuery(const Image& image, const Query& query, const QueryOptions& options);

}  // namespace ingot
