#pragma once

#include <map>
#include <mutex>
#include <optional>
#include <set>
#include <string>
#include <tuple>
#include <vector>

#include "base/executor.h"
#include "base/record.h"
#include "runtime/journal.h"

namespace ingot {

// What a file held when it was closed.
struct FileRecord {
  uint64_t bytes = 0;
  // Of the whole file, for the files of the new image: they are published without being read. All
  // other files are tables, whose blocks are verified as they are read.
  std::optional<uint64_t> checksum;

  static auto Fields(auto& self) { return std::tie(self.bytes, self.checksum); }
};

// The results of the work done so far, and the files that each holds. What was recorded before a
// Commit survives any crash; a file is deleted only when no such state needs it. Thread-safe.
class Ledger {
 public:
  using Files = std::map<std::string, FileRecord>;  // By path.

  // Takes up what the journal at `journal_path` holds, if there is one. Throws as Journal::Read.
  Ledger(FileSystem& files, Executor& executor, const std::string& journal_path);

  std::optional<std::string> Find(const std::string& key) const;
  template <class Value>
  std::optional<Value> FindAs(const std::string& key) const {
    const std::optional<std::string> bytes = Find(key);
    return bytes ? std::optional(FromRecord<Value>(*bytes)) : std::nullopt;
  }
  // Sets the value for `key`, adds `made` to its files and gives up `released`, as one step.
  void Record(const std::string& key, std::string value, const Files& made = {},
              const std::vector<std::string>& released = {});
  // Ignores paths that it doesn't hold.
  void Release(const std::vector<std::string>& paths);
  // Drops each record that `chosen` picks by its key, with its files.
  void Forget(const std::function<bool(const std::string&)>& chosen);

  bool Holds(const std::string& path) const;
  // The key of the record that holds each path.
  std::map<std::string, std::string> Owners() const;
  FileRecord RecordOf(const std::string& path) const;
  // All that it holds, and what waits for the next Commit to be deleted.
  uint64_t bytes() const;
  bool has_doomed_files() const;

  // A recovery point: syncs the new files, then writes the journal, then deletes what was given up.
  // Other threads go on meanwhile. After it has failed once it always fails, because a sync that
  // failed may succeed the second time without having written anything. `check` is called
  // just before the journal is written, and may throw.
  void Commit(const std::function<void()>& check);
  bool ever_committed() const;
  const std::string& journal_path() const { return journal_.path(); }
  void RemoveJournal();

 private:
  struct Entry {
    std::string value;
    Files files;

    static auto Fields(auto& self) { return std::tie(self.value, self.files); }
  };

  // Adds the path to `now` if it can be deleted at once. Requires the lock.
  void GiveUp(const std::string& path, std::vector<std::string>& now);

  FileSystem& files_;
  Executor& executor_;

  mutable std::mutex commit_mutex_;
  Journal journal_;
  std::string directory_;
  std::set<std::string> synced_directories_;
  std::exception_ptr failure_;

  mutable std::mutex mutex_;
  std::map<std::string, Entry> entries_;
  std::map<std::string, std::string> owners_;
  std::set<std::string> changed_keys_;
  std::set<std::string> unsynced_;
  Files doomed_;
  uint64_t bytes_ = 0;
};

}  // namespace ingot
