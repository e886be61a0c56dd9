#pragma once

#include <map>
#include <optional>
#include <string>

#include "base/file_system.h"

namespace ingot {

// Keys and values in an LMDB file, changed atomically and durably. The file appears with the first
// commit. Not thread-safe, and only for the process that holds the workspace's lock.
class Journal {
 public:
  using Entries = std::map<std::string, std::string>;
  // An empty value removes its key.
  using Changes = std::map<std::string, std::optional<std::string>>;

  Journal(FileSystem& files, std::string path);

  bool exists() const { return exists_; }
  // Call before the first Commit to a journal that exists. Throws DamageError.
  Entries Read();
  void Commit(const Changes& changes);
  void Remove();

 private:
  FileSystem& files_;
  std::string path_;
  bool exists_;
  // LMDB has no checksums. The sum of these is stored, to notice a changed or a lost entry.
  std::map<std::string, uint64_t> checksums_;
};

}  // namespace ingot
