#pragma once

#include <cstdint>
#include <stdexcept>
#include <string>
#include <string_view>

namespace ingot {

// Ends the job. The message names the place and the cause, and what to do next if anything.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// The command was called wrongly.
class UsageError : public Error {
 public:
  using Error::Error;
};

// A fault in text that the user wrote. The message starts with "FILE:LINE:COLUMN: error: ".
class LocatedError : public Error {
 public:
  using Error::Error;
};

// The operating system refused an operation on a file.
class FileError : public Error {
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
class DamageError : public Error {
 public:
  DamageError(std::string path, uint64_t offset, std::string_view cause);

  const std::string& path() const { return path_; }
  uint64_t offset() const { return offset_; }

 private:
  std::string path_;
  uint64_t offset_;
};

// Bytes that don't decode. Whoever knows where they came from turns this into a DamageError.
class DecodeError : public Error {
 public:
  using Error::Error;
};

// The job stopped because it was asked to.
class Interrupted : public Error {
 public:
  using Error::Error;
};

[[noreturn]] void CheckFailed(const char* condition, const char* file, int line);

}  // namespace ingot

// For bugs, never for bad input. Stays on in release builds.
#define CHECK(condition)                       \
  (__builtin_expect(!!(condition), 1) ? void() \
                                      : ::ingot::CheckFailed(#condition, __FILE__, __LINE__))
