#pragma once

// Loads PostgreSQL's client library on first use. If it were linked in, its dependencies would add
// milliseconds and megabytes to every command.

#include <dlfcn.h>
#include <fmt/core.h>
#include <libpq-fe.h>

#include "base/error.h"

namespace ingot::mapping {

// Returns the address of `function`. Throws Error if the library is not installed.
inline void* FindInLibpq(const char* function) {
  // The library is never closed, because its dependencies register exit handlers.
  void* const library = dlopen("libpq.so.5", RTLD_NOW | RTLD_LOCAL);
  void* const found = library == nullptr ? nullptr : dlsym(library, function);
  if (found != nullptr) return found;
  throw Error(fmt::format(
      "cannot load PostgreSQL's client library: {}. On Debian, install the package libpq5.",
      dlerror()));
}

// NOLINTBEGIN(bugprone-macro-parentheses)
#define INGOT_FROM_LIBPQ(function) \
  decltype(&::function) function = reinterpret_cast<decltype(&::function)>(FindInLibpq(#function))
// NOLINTEND(bugprone-macro-parentheses)

struct Libpq {
  INGOT_FROM_LIBPQ(PQclear);
  INGOT_FROM_LIBPQ(PQconnectdbParams);
  INGOT_FROM_LIBPQ(PQconninfoFree);
  INGOT_FROM_LIBPQ(PQconninfoParse);
  INGOT_FROM_LIBPQ(PQdescribePrepared);
  INGOT_FROM_LIBPQ(PQerrorMessage);
  INGOT_FROM_LIBPQ(PQexec);
  INGOT_FROM_LIBPQ(PQfinish);
  INGOT_FROM_LIBPQ(PQfname);
  INGOT_FROM_LIBPQ(PQftype);
  INGOT_FROM_LIBPQ(PQgetResult);
  INGOT_FROM_LIBPQ(PQgetisnull);
  INGOT_FROM_LIBPQ(PQgetlength);
  INGOT_FROM_LIBPQ(PQgetvalue);
  INGOT_FROM_LIBPQ(PQnfields);
  INGOT_FROM_LIBPQ(PQprepare);
  INGOT_FROM_LIBPQ(PQresultErrorField);
  INGOT_FROM_LIBPQ(PQresultStatus);
  INGOT_FROM_LIBPQ(PQsendQueryParams);
  INGOT_FROM_LIBPQ(PQsetNoticeProcessor);
  INGOT_FROM_LIBPQ(PQsetSingleRowMode);
  INGOT_FROM_LIBPQ(PQstatus);
};

#undef INGOT_FROM_LIBPQ

inline const Libpq& Pq() {
  static const Libpq kFunctions;
  return kFunctions;
}

}  // namespace ingot::mapping
