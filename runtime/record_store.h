#pragma once

// The journal's records in memory. A record has a key, a value, and the files that it owns. Only
// Checkpointer uses this, on the root.

#include <exception>
#include <functional>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

#include "base/mutex.h"
#include "runtime/cluster.h"
#include "runtime/job_state.h"
#include "runtime/journal.h"
#include "runtime/scratch_space.h"
#include "runtime/task.h"

namespace ingot {

struct JournalRecord {
  std::string value;
  FileMetadataByPath files;
  std::vector<WrittenRange> ranges;

  static auto Fields(auto& self) { return std::tie(self.value, self.files, self.ranges); }
};

// A journal, with the records that it held when it was read.
struct JournalContents {
  // Finds no records if the journal does not exist. Throws like Journal::Read.
  JournalContents(FileSystem& files, const std::string& path);

  // Returns nothing if there has been no checkpoint.
  std::optional<JobState> job_state() const;

  Journal journal;
  std::map<std::string, JournalRecord> records;
};

// Once Commit returns, the records stored before it began survive any crash. Releasing a file
// removes it from its record, and deletes it once the committed journal does not refer to it.
// Thread-safe.
class RecordStore {
 public:
  RecordStore(Cluster& cluster, ScratchSpace& scratch, JournalContents contents);

  std::optional<std::string> Find(const std::string& key) const;
  // Atomically sets the value of `key`, adds `files.created` and `files.ranges` to its record, and
  // releases `files.released`.
  void Put(const std::string& key, std::string value, const TaskFiles& files = {});
  // Releases the files, and ignores paths that no record owns.
  void ReleaseFiles(const std::vector<std::string>& paths);
  // Erases the records whose keys satisfy `predicate`, and releases their files.
  void EraseIf(const std::function<bool(const std::string&)>& predicate);

  bool OwnsFile(const std::string& path) const;
  // Returns the key of the record that owns each path.
  std::map<std::string, std::string> FileOwners() const;
  // Returns each written range with the key of its record.
  std::vector<std::pair<std::string, WrittenRange>> Ranges() const;
  // Requires: OwnsFile(path).
  FileMetadata MetadataOf(const std::string& path) const;
  // Whether the next Commit will delete released files.
  bool has_pending_deletes() const;

  // Syncs the new files, checks that this attempt still owns the work directory, writes the
  // journal, and then deletes the released files. Other threads continue meanwhile. After one
  // failure every Commit fails, because a failed fsync may drop the dirty pages, and a retry would
  // then falsely report success.
  void Commit();
  bool journal_exists() const;
  const std::string& journal_path() const { return journal_path_; }
  void RemoveJournal();

 private:
  // Removes `path` from its record. Adds it to `deletable` if it can be deleted before a Commit.
  void ReleaseFile(const std::string& path, std::vector<std::string>& deletable) REQUIRES(mutex_);

  Cluster& cluster_;
  ScratchSpace& scratch_;
  const std::string journal_path_;

  mutable Mutex commit_mutex_;  // It is acquired before `mutex_`.
  Journal journal_ GUARDED_BY(commit_mutex_);
  std::set<std::string> synced_directories_ GUARDED_BY(commit_mutex_);
  std::exception_ptr commit_error_ GUARDED_BY(commit_mutex_);

  mutable Mutex mutex_;
  std::map<std::string, JournalRecord> records_ GUARDED_BY(mutex_);
  std::map<std::string, std::string> file_owners_ GUARDED_BY(mutex_);
  std::set<std::string> dirty_keys_ GUARDED_BY(mutex_);
  std::set<std::string> unsynced_files_ GUARDED_BY(mutex_);
  FileMetadataByPath pending_deletes_ GUARDED_BY(mutex_);
};

}  // namespace ingot
