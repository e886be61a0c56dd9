#pragma once

// The exceptions that Ingot throws. All of them derive from Error.

#include <cstdint>
#include <stdexcept>
#include <string>
#include <string_view>

#include "ingot/export.h"

namespace ingot {

// An error that ends the job. The message names the place, the cause and any next step.
class INGOT_API Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// A command or function was given invalid arguments.
class INGOT_API UsageError : public Error {
 public:
  using Error::Error;
};

// An error in an input or a query. The message starts with "FILE:LINE:COLUMN: error: ".
class INGOT_API LocatedError : public Error {
 public:
  using Error::Error;
};

// A file operation failed in the operating system.
class INGOT_API FileError : public Error {
 public:
  // The message contains "cannot `action`". `code` is an errno value.
  FileError(std::string_view action, std::string path, int code);

  const std::string& path() const { return path_; }
  int code() const { return code_; }

 private:
  std::string path_;
  int code_;
};

// A file that Ingot wrote is damaged: its contents differ from what was written.
class INGOT_API DamageError : public Error {
 public:
  DamageError(std::string path, uint64_t offset, std::string_view cause);

  const std::string& path() const { return path_; }
  uint64_t offset() const { return offset_; }

 private:
  std::string path_;
  uint64_t offset_;
};

// The job was cancelled, by a signal or by a callback.
class INGOT_API Interrupted : public Error {
 public:
  using Error::Error;
};

// A query exceeded its time limit.
class INGOT_API QueryTimeout : public Error {
 public:
  using Error::Error;
};

// A query exceeded its memory limit.
class INGOT_API QueryOutOfMemory : public Error {
 public:
  using Error::Error;
};

// A query is syntactically valid, but its plan would exceed a limit.
class INGOT_API QueryTooComplex : public Error {
 public:
  using Error::Error;
};

}  // namespace ingot
