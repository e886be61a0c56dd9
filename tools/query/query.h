#pragma once

// The entry point of the SPARQL engine (docs/query.md): parse a Query, then run it on an image and
// receive the results in a ResultSink.

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "base/error.h"
#include "format/image/image.h"
#include "tools/query/common/query_form.h"
#include "tools/query/common/query_options.h"
#include "tools/query/results/result_writer.h"

namespace ingot {

namespace sparql {
struct Algebra;
}

// A parsed query. It is immutable, cheap to copy, and independent of any image.
class Query {
 public:
  // Throws LocatedError for a syntax error, an update, SERVICE, or a query that exceeds a limit.
  static Query Parse(std::string_view text, const QuerySource& source = {});

  QueryForm form() const;
  // Messages with a line and column, for example about an unknown function.
  const std::vector<std::string>& warnings() const;
  // The prefixes that the query declares or uses, for MakeResultWriter.
  const std::vector<Prefix>& prefixes() const;
  const sparql::Algebra& algebra() const { return *algebra_; }

 private:
  std::shared_ptr<const sparql::Algebra> algebra_;
};

// Runs on the calling thread, which needs a stack of 8 MB. Any number of queries may run on one
// image at once. Throws QueryTimeout, QueryOutOfMemory, QueryTooComplex, Interrupted, DamageError,
// FileError and whatever `sink` throws. The sink's End is not called after an exception.
QueryReport RunQuery(const Image& image, const Query& query, const QueryOptions& options,
                     ResultSink& sink);

// Returns the plan that RunQuery would execute, with one operator per line, safe for a terminal.
std::string ExplainQuery(const Image& image, const Query& query, const QueryOptions& options);

}  // namespace ingot
