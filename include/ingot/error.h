#pragma once

#include <cstdint>
#include <stdexcept>
#include <string>
#include <string_view>

#include "ingot/export.h"

namespace ingot {

// Ends the job. The message names the place and the cause, and what to do next if anything.
class INGOT_API Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// A command or function was called wrongly.
class INGOT_API UsageError : public Error {
 public:
  using Error::Error;
};

// A fault in text that the user wrote. The message starts with "FILE:LINE:COLUMN: error: ".
class INGOT_API LocatedError : public Error {
 public:
  using Error::Error;
};

// The operating system refused an operation on a file.
class INGOT_API FileError : public Error {
 public:
  // `action` completes "cannot ...", and `code` is an errno value.
  FileError(std::string_view action, std::string path, int code);

  const std::string& path() const { return path_; }
  int code() const { return code_; }

 private:
  std::string path_;
  int code_;
};

// A file that Ingot wrote no longer holds what was written.
class INGOT_API DamageError : public Error {
 public:
  DamageError(std::string path, uint64_t offset, std::string_view cause);

  const std::string& path() const { return path_; }
  uint64_t offset() const { return offset_; }

 private:
  std::string path_;
  uint64_t offset_;
};

// The job stopped because it was asked to.
class INGOT_API Interrupted : public Error {
 public:
  using Error::Error;
};

class INGOT_API QueryTimeout : public Error {
 public:
  using Error::Error;
};

class INGOT_API QueryOutOfMemory : public Error {
 public:
  using Error::Error;
};

// The query parses, but its plan would pass a limit.
class INGOT_API QueryTooComplex : public Error {
 public:
  using Error::Error;
};

}  // namespace ingot
