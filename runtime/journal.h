#pragma once

#include <map>
#include <optional>
#include <string>

#include "base/error.h"
#include "base/file_system.h"

namespace ingot {

// A journal that another release of Ingot wrote. Its records may have another layout.
class ForeignJournalError : public Error {
 public:
  using Error::Error;
};

// Keys and values in a checksummed log, changed atomically and durably (docs/recovery.md, "The
// journal"). The file appears with the first commit. Not thread-safe, and only for the process that
// holds the workspace's lock.
class Journal {
 public:
  using Entries = std::map<std::string, std::string>;
  // An empty value removes its key.
  using Changes = std::map<std::string, std::optional<std::string>>;

  Journal(FileSystem& files, std::string path);

  const std::string& path() const { return path_; }
  bool exists() const { return exists_; }
  // Call before the first Commit to a journal that exists. Throws DamageError and
  // ForeignJournalError.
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
