#pragma once

// The exceptions and assertions of all code. Every exception that Ingot throws derives from Error.

#include "ingot/error.h"

namespace ingot {

// Stored bytes are malformed. A caller that knows their file and offset throws DamageError instead.
class DecodeError : public Error {
 public:
  using Error::Error;
};

[[noreturn]] void CheckFailed(const char* condition, const char* file, int line);

}  // namespace ingot

// Aborts if `condition` is false, also in release builds. It is for bugs, never for bad input.
#define CHECK(condition)                       \
  (__builtin_expect(!!(condition), 1) ? void() \
                                      : ::ingot::CheckFailed(#condition, __FILE__, __LINE__))
