#pragma once

#include "ingot/error.h"

namespace ingot {

// Bytes that don't decode. Whoever knows where they came from turns this into a DamageError.
class DecodeError : public Error {
 public:
  using Error::Error;
};

[[noreturn]] void CheckFailed(const char* condition, const char* file, int line);

}  // namespace ingot

// For bugs, never for bad input. Stays on in release builds.
#define CHECK(condition)                       \
  (__builtin_expect(!!(condition), 1) ? void() \
                                      : ::ingot::CheckFailed(#condition, __FILE__, __LINE__))
