#pragma once

// A key-value map stored as a checksummed log, whose changes are atomic and durable
// (docs/recovery.md, "The journal").

#include <map>
#include <optional>
#include <string>

#include "base/error.h"
#include "base/file_system.h"

namespace ingot {

// Thrown for a journal written by another release of Ingot, whose records may have another layout.
class JournalVersionError : public Error {
 public:
  using Error::Error;
};

// The first commit creates the file. Not thread-safe, and only for the process that holds the lock
// of the work directory.
class Journal {
 public:
  using Entries = std::map<std::string, std::string>;
  // A value of std::nullopt removes its key.
  using Changes = std::map<std::string, std::optional<std::string>>;

  Journal(FileSystem& files, std::string path);

  const std::string& path() const { return path_; }
  bool exists() const { return exists_; }
  // Must be called before the first Commit to an existing journal. Throws DamageError and
  // JournalVersionError.
  Entries Read();
  void Commit(const Changes& changes);
  void Remove();

 private:
  void Create(const Changes& changes);
  void Append(const Changes& changes);

  FileSystem& files_;
  std::string path_;
  bool exists_;
  uint64_t committed_bytes_ = 0;
};

}  // namespace ingot
