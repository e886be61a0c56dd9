#include "loader/mapping/sql/libpq.h"

#include <dlfcn.h>
#include <fmt/core.h>

#include "base/error.h"

namespace ingot::mapping {

void* FindInLibpq(const char* function) {
  // The library is never closed, because its dependencies register exit handlers.
  void* const library = dlopen("libpq.so.5", RTLD_NOW | RTLD_LOCAL);
  void* const found = library == nullptr ? nullptr : dlsym(library, function);
  if (found != nullptr) return found;
  throw Error(fmt::format(
      "cannot load PostgreSQL's client library: {}. On Debian, install the package libpq5.",
      dlerror()));
}

const Libpq& Pq() {
  static const Libpq kFunctions;
  return kFunctions;
}

}  // namespace ingot::mapping
