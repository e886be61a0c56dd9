#pragma once

// Verifies an export by reading it back with Serd, which shares no code with Ingot's parsers.

#include <cstdint>
#include <string>

#include "base/job.h"
#include "format/rdf/statement.h"
#include "format/rdf/syntax.h"

namespace ingot {

// A hash of a multiset of statements, which does not depend on their order.
struct StatementDigest {
  uint64_t statements = 0;
  uint64_t sum = 0;        // The sum of the statements' hashes.
  bool has_rdf12 = false;  // Whether any statement has a triple term or a base direction.

  void Add(const Statement& statement);
  StatementDigest& operator+=(const StatementDigest& other);
};

// Reads the file at `path`, which may be compressed, and throws Error if its statements do not
// match `written`. Returns an empty string on success. If Serd does not support the file's syntax
// or content, returns a description of what is unsupported.
std::string VerifyWithSerd(Job& job, const std::string& path, Syntax syntax,
                           const StatementDigest& written);

// Logs that --verify had no effect. `unsupported` describes what Serd does not read.
void WarnNotVerified(Job& job, std::string_view unsupported);

}  // namespace ingot
