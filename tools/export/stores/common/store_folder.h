#pragma once

// The folder in which a store is assembled before it is published.

#include <functional>
#include <map>
#include <optional>
#include <string>

#include "runtime/range_writer.h"
#include "runtime/workspace.h"

namespace ingot {

// Recorded tasks must write every byte of every file exactly once, through RangeWriter. Their
// checksums then cover the whole store. No function may be called from a task. A `name` is a path
// relative to the store, such as "Data-0001/SPO.dat".
class StoreFolder {
 public:
  explicit StoreFolder(Workspace& workspace);

  const std::string& path() const { return path_; }

  // Creates the file unless an earlier attempt has, and returns its path for RangeWriter.
  std::string Create(const std::string& name);
  // Creates a file, and writes it, or its first bytes, in a stage with one task.
  void Write(const std::string& name, const std::function<void(RangeWriter&)>& write);
  void Write(const std::string& name, std::string_view content);

  // Returns the size of each file according to the recorded ranges.
  std::map<std::string, uint64_t> RecordedSizes() const;
  // Compares the folder at `location`, which may be the published store, with the recorded ranges.
  std::optional<DamageError> FindWrongSize(const std::string& location) const;
  std::optional<DamageError> FindDamage(const std::string& location) const;

 private:
  std::string NameOf(const WrittenRange& range) const {
    return range.path.substr(path_.size() + 1);
  }

  Workspace& workspace_;
  std::string path_;
};

}  // namespace ingot
