#include "loader/mapping/sql/libpq.h"

#include <dlfcn.h>
#include <fmt/core.h>

#include "base/error.h"

namespace ingot::mapping {

void* FindInLibpq(const char* function) {
  // Never closed: the libraries behind it leave handlers for the end of the process.
  void* const library = dlopen("libpq.so.5", RTLD_NOW | RTLD_LOCAL);
  void* const found = library == nullptr ? nullptr : dlsym(library, function);
  if (found != nullptr) return found;
  throw Error(fmt::format(
      "PostgreSQL's client library is needed: {}. On Debian, install the package libpq5.",
      dlerror()));
}

const Libpq& Pq() {
  static const Libpq kFunctions;
  return kFunctions;
}

}  // namespace ingot::mapping
