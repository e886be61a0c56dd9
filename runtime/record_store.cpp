#include "runtime/record_store.h"

#include <utility>

#include "base/path.h"
#include "base/record.h"

namespace ingot {

JournalContents::JournalContents(FileSystem& files, const std::string& path)
    : journal(files, path) {
  for (const auto& [key, bytes] : journal.Read()) records[key] = FromRecord<JournalRecord>(bytes);
}

std::optional<JobState> JournalContents::job_state() const {
  const auto found = records.find(JobState::kKey);
  if (found == records.end()) return std::nullopt;
  return FromRecord<JobState>(found->second.value);
}

RecordStore::RecordStore(Cluster& cluster, ScratchSpace& scratch, JournalContents contents)
    : cluster_(cluster),
      scratch_(scratch),
      journal_path_(contents.journal.path()),
      journal_(std::move(contents.journal)),
      records_(std::move(contents.records)) {
  for (const auto& [key, record] : records_) {
    for (const auto& [path, metadata] : record.files) {
      file_owners_[path] = key;
      scratch_.AddRecordedBytes(metadata.bytes);
    }
    for (const WrittenRange& range : record.ranges) scratch_.AddRangeBytes(range.bytes);
  }
}

std::optional<std::string> RecordStore::Find(const std::string& key) const {
  const MutexLock lock(mutex_);
  const auto found = records_.find(key);
  return found == records_.end() ? std::nullopt : std::optional(found->second.value);
}

void RecordStore::Put(const std::string& key, std::string value, const TaskFiles& files) {
  std::vector<std::string> deletable;
  {
    const MutexLock lock(mutex_);
    JournalRecord& record = records_[key];
    record.value = std::move(value);
    dirty_keys_.insert(key);
    uint64_t bytes = 0;
    for (const auto& [path, metadata] : files.created) {
      record.files[path] = metadata;
      file_owners_[path] = key;
      unsynced_files_.insert(path);
      bytes += metadata.bytes;
    }
    scratch_.AddRecordedBytes(bytes);
    for (const WrittenRange& range : files.ranges) {
      record.ranges.push_back(range);
      unsynced_files_.insert(range.path);
      scratch_.AddRangeBytes(range.bytes);
    }
    for (const std::string& path : files.released) ReleaseFile(path, deletable);
  }
  cluster_.RemoveFiles(deletable);
}

void RecordStore::ReleaseFiles(const std::vector<std::string>& paths) {
  std::vector<std::string> deletable;
  {
    const MutexLock lock(mutex_);
    for (const std::string& path : paths) ReleaseFile(path, deletable);
  }
  cluster_.RemoveFiles(deletable);
}

void RecordStore::EraseIf(const std::function<bool(const std::string&)>& predicate) {
  std::vector<std::string> deletable;
  {
    const MutexLock lock(mutex_);
    for (auto record = records_.begin(); record != records_.end();) {
      if (!predicate(record->first)) {
        ++record;
        continue;
      }
      const FileMetadataByPath files = record->second.files;  // ReleaseFile changes the original.
      for (const auto& [path, metadata] : files) ReleaseFile(path, deletable);
      dirty_keys_.insert(record->first);
      record = records_.erase(record);
    }
  }
  cluster_.RemoveFiles(deletable);
}

void RecordStore::ReleaseFile(const std::string& path, std::vector<std::string>& deletable) {
  const auto owner = file_owners_.extract(path);
  if (!owner) return;
  dirty_keys_.insert(owner.mapped());
  const FileMetadata metadata = records_[owner.mapped()].files.extract(path).mapped();
  // The committed journal never refers to an unsynced file.
  if (unsynced_files_.erase(path) > 0) {
    deletable.push_back(path);
    scratch_.SubtractRecordedBytes(metadata.bytes);
  } else {
    pending_deletes_[path] = metadata;
  }
}

bool RecordStore::OwnsFile(const std::string& path) const {
  const MutexLock lock(mutex_);
  return file_owners_.contains(path);
}

std::map<std::string, std::string> RecordStore::FileOwners() const {
  const MutexLock lock(mutex_);
  return file_owners_;
}

std::vector<std::pair<std::string, WrittenRange>> RecordStore::Ranges() const {
  const MutexLock lock(mutex_);
  std::vector<std::pair<std::string, WrittenRange>> ranges;
  for (const auto& [key, record] : records_) {
    for (const WrittenRange& range : record.ranges) ranges.emplace_back(key, range);
  }
  return ranges;
}

FileMetadata RecordStore::MetadataOf(const std::string& path) const {
  const MutexLock lock(mutex_);
  return records_.at(file_owners_.at(path)).files.at(path);
}

bool RecordStore::has_pending_deletes() const {
  const MutexLock lock(mutex_);
  return !pending_deletes_.empty();
}

void RecordStore::Commit() {
  const MutexLock commit_lock(commit_mutex_);
  if (commit_error_) std::rethrow_exception(commit_error_);
  Journal::Changes changes;
  std::set<std::string> unsynced_files;
  FileMetadataByPath deletes;
  {
    const MutexLock lock(mutex_);
    for (const std::string& key : std::exchange(dirty_keys_, {})) {
      const auto record = records_.find(key);
      changes[key] =
          record == records_.end() ? std::nullopt : std::optional(ToRecord(record->second));
    }
    unsynced_files.swap(unsynced_files_);
    deletes.swap(pending_deletes_);
  }
  if (changes.empty()) return;
  try {
    cluster_.SyncFiles({unsynced_files.begin(), unsynced_files.end()});
    std::set<std::string> directories;
    for (const std::string& path : unsynced_files) directories.insert(ParentPath(path));
    if (!journal_.exists()) directories.insert(ParentPath(journal_path_));
    FileSystem& files = scratch_.files();
    for (const std::string& directory : directories) {
      files.Sync(directory);
      if (synced_directories_.insert(directory).second) files.Sync(ParentPath(directory));
    }
    scratch_.directory().CheckOwnership();
    journal_.Commit(changes);
  } catch (...) {
    commit_error_ = std::current_exception();
    throw;
  }
  std::vector<std::string> paths;
  uint64_t freed_bytes = 0;
  for (const auto& [path, metadata] : deletes) {
    paths.push_back(path);
    freed_bytes += metadata.bytes;
  }
  cluster_.RemoveFiles(paths);
  scratch_.SubtractRecordedBytes(freed_bytes);
}

bool RecordStore::journal_exists() const {
  const MutexLock lock(commit_mutex_);
  return journal_.exists();
}

void RecordStore::RemoveJournal() {
  const MutexLock lock(commit_mutex_);
  journal_.Remove();
}

}  // namespace ingot
