#pragma once

// The values that parsers produce and writers consume: statements and prefix declarations.

#include <string>

#include "ingot/statement.h"

namespace ingot {

struct Prefix {
  std::string name;  // Without the colon.
  std::string iri;   // Without angle brackets.

  bool operator==(const Prefix&) const = default;
};

}  // namespace ingot
