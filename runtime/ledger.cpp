#include "runtime/ledger.h"

#include <utility>

#include "base/path.h"

namespace ingot {

Ledger::Ledger(FileSystem& files, Executor& executor, const std::string& journal_path)
    : files_(files),
      executor_(executor),
      journal_(files, journal_path),
      directory_(ParentPath(journal_path)) {
  for (const auto& [key, bytes] : journal_.Read()) {
    for (const auto& [path, file] : (entries_[key] = FromRecord<Entry>(bytes)).files) {
      owners_[path] = key;
      bytes_ += file.bytes;
    }
  }
}

std::optional<std::string> Ledger::Find(const std::string& key) const {
  const std::lock_guard lock(mutex_);
  const auto found = entries_.find(key);
  return found == entries_.end() ? std::nullopt : std::optional(found->second.value);
}

void Ledger::Record(const std::string& key, std::string value, const Files& made,
                    const std::vector<std::string>& released) {
  std::vector<std::string> now;
  {
    const std::lock_guard lock(mutex_);
    Entry& entry = entries_[key];
    entry.value = std::move(value);
    changed_keys_.insert(key);
    for (const auto& [path, file] : made) {
      entry.files[path] = file;
      owners_[path] = key;
      unsynced_.insert(path);
      bytes_ += file.bytes;
    }
    for (const std::string& path : released) GiveUp(path, now);
  }
  executor_.Remove(now);
}

void Ledger::Release(const std::vector<std::string>& paths) {
  std::vector<std::string> now;
  {
    const std::lock_guard lock(mutex_);
    for (const std::string& path : paths) GiveUp(path, now);
  }
  executor_.Remove(now);
}

void Ledger::Forget(const std::function<bool(const std::string&)>& chosen) {
  std::vector<std::string> now;
  {
    const std::lock_guard lock(mutex_);
    for (auto entry = entries_.begin(); entry != entries_.end();) {
      if (!chosen(entry->first)) {
        ++entry;
        continue;
      }
      for (const auto& [path, file] : Files(entry->second.files)) GiveUp(path, now);
      changed_keys_.insert(entry->first);
      entry = entries_.erase(entry);
    }
  }
  executor_.Remove(now);
}

void Ledger::GiveUp(const std::string& path, std::vector<std::string>& now) {
  const auto owner = owners_.extract(path);
  if (!owner) return;
  changed_keys_.insert(owner.mapped());
  const FileRecord file = entries_[owner.mapped()].files.extract(path).mapped();
  // The journal names no file that is unsynced.
  if (unsynced_.erase(path) > 0) {
    now.push_back(path);
    bytes_ -= file.bytes;
  } else {
    doomed_[path] = file;
  }
}

bool Ledger::Holds(const std::string& path) const {
  const std::lock_guard lock(mutex_);
  return owners_.contains(path);
}

std::map<std::string, std::string> Ledger::Owners() const {
  const std::lock_guard lock(mutex_);
  return owners_;
}

FileRecord Ledger::RecordOf(const std::string& path) const {
  const std::lock_guard lock(mutex_);
  return entries_.at(owners_.at(path)).files.at(path);
}

uint64_t Ledger::bytes() const {
  const std::lock_guard lock(mutex_);
  return bytes_;
}

bool Ledger::has_doomed_files() const {
  const std::lock_guard lock(mutex_);
  return !doomed_.empty();
}

void Ledger::Commit(const std::function<void()>& check) {
  const std::lock_guard commit_lock(commit_mutex_);
  if (failure_) std::rethrow_exception(failure_);
  Journal::Changes changes;
  std::set<std::string> unsynced;
  Files doomed;
  {
    const std::lock_guard lock(mutex_);
    for (const std::string& key : std::exchange(changed_keys_, {})) {
      const auto entry = entries_.find(key);
      changes[key] =
          entry == entries_.end() ? std::nullopt : std::optional(ToRecord(entry->second));
    }
    unsynced.swap(unsynced_);
    doomed.swap(doomed_);
  }
  if (changes.empty()) return;
  try {
    executor_.Sync({unsynced.begin(), unsynced.end()});
    std::set<std::string> directories;
    for (const std::string& path : unsynced) directories.insert(ParentPath(path));
    if (!journal_.exists()) directories.insert(directory_);
    for (const std::string& directory : directories) {
      files_.Sync(directory);
      if (synced_directories_.insert(directory).second) files_.Sync(ParentPath(directory));
    }
    check();
    journal_.Commit(changes);
  } catch (...) {
    failure_ = std::current_exception();
    throw;
  }
  std::vector<std::string> paths;
  uint64_t freed = 0;
  for (const auto& [path, file] : doomed) {
    paths.push_back(path);
    freed += file.bytes;
  }
  executor_.Remove(paths);
  const std::lock_guard lock(mutex_);
  bytes_ -= freed;
}

bool Ledger::ever_committed() const {
  const std::lock_guard lock(commit_mutex_);
  return journal_.exists();
}

void Ledger::RemoveJournal() {
  const std::lock_guard lock(commit_mutex_);
  journal_.Remove();
}

}  // namespace ingot
