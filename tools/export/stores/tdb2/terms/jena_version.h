#pragma once

// The Jena releases that a database is written for.

#include <string_view>

namespace ingot::tdb2 {

// A range of releases: one for "5.4", every 5.x for "5", and all supported ones by default.
class JenaVersion {
 public:
  JenaVersion() = default;
  // Parses a value of --jena-version, which may be empty. Throws UsageError.
  static JenaVersion Parse(std::string_view text);
};

}  // namespace ingot::tdb2
