#pragma once

// A second opinion on an export, from a reader that shares no code with Ingot's.

#include <cstdint>
#include <string>

#include "base/job.h"
#include "format/rdf/statement.h"
#include "format/rdf/syntax.h"

namespace ingot {

// Stands for some statements, in any order.
struct Digest {
  uint64_t statements = 0;
  uint64_t sum = 0;
  bool has_rdf12 = false;  // A triple term or a base direction.

  void Add(const Statement& statement);
  Digest& operator+=(const Digest& other);
};

// Reads the file at `path`, compressed or not, with Serd. Throws Error unless it holds what was
// `written`. Returns nothing then, or else what it holds that Serd does not read.
std::string ReadBack(Job& job, const std::string& path, Syntax syntax, const Digest& written);

}  // namespace ingot
