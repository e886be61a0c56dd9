#pragma once

#include <cstdio>
#include <cstdlib>
#include <string>

namespace ingot {

// Unless the promise holds, shows the two results that break it and ends as a crash would.
inline void Expect(bool holds, const char* promise, const std::string& first,
                   const std::string& second) {
  if (holds) return;
  std::fprintf(stderr, "Broken: %s\n%s\nand\n%s\n", promise, first.c_str(), second.c_str());
  std::abort();
}

}  // namespace ingot
