#include "loader/work/journal.h"

#include <fmt/core.h>
#include <lmdb.h>

#include <cerrno>
#include <memory>

#include "base/error.h"
#include "base/hash.h"
#include "base/path.h"
#include "base/units.h"

namespace ingot {
namespace {

constexpr std::string_view kSumKey = " sum";

MDB_val Value(std::string_view bytes) { return {bytes.size(), const_cast<char*>(bytes.data())}; }
std::string Text(const MDB_val& value) {
  return {static_cast<const char*>(value.mv_data), value.mv_size};
}

std::string Sum(const std::map<std::string, uint64_t>& checksums) {
  uint64_t sum = 0;
  for (const auto& [key, checksum] : checksums) sum += checksum;
  return std::to_string(sum);
}

// The file, open for one transaction. Its map is sized for that, and counts as memory no longer.
class Transaction {
 public:
  Transaction(const std::string& path, unsigned flags, uint64_t file_bytes, uint64_t map_bytes)
      : path_(path) {
    MDB_env* environment = nullptr;
    Check(mdb_env_create(&environment));
    environment_.reset(environment);
    Check(mdb_env_set_mapsize(environment, map_bytes));
    // LMDB's own locks are unsafe on NFS, and the workspace is locked anyway.
    Check(mdb_env_open(environment, path.c_str(), flags | MDB_NOSUBDIR | MDB_NOLOCK, 0666));
    MDB_envinfo info;
    MDB_stat status;
    Check(mdb_env_info(environment, &info));
    Check(mdb_env_stat(environment, &status));
    // Reading a mapped page that the file has lost would be a crash.
    if (flags == MDB_RDONLY && (info.me_last_pgno + 1) * status.ms_psize > file_bytes) {
      throw DamageError(path, file_bytes, "the file ends too soon");
    }
    MDB_txn* transaction = nullptr;
    Check(mdb_txn_begin(environment, nullptr, flags, &transaction));
    transaction_.reset(transaction);
    Check(mdb_dbi_open(transaction, nullptr, 0, &table_));
  }

  Journal::Entries ReadAll() {
    MDB_cursor* opened = nullptr;
    Check(mdb_cursor_open(transaction_.get(), table_, &opened));
    const std::unique_ptr<MDB_cursor, void (*)(MDB_cursor*)> cursor(opened, mdb_cursor_close);
    Journal::Entries entries;
    for (MDB_val key, value;;) {
      const int code = mdb_cursor_get(opened, &key, &value, MDB_NEXT);
      if (code == MDB_NOTFOUND) return entries;
      Check(code);
      entries[Text(key)] = Text(value);
    }
  }

  void Set(std::string_view name, const std::optional<std::string>& bytes) {
    MDB_val key = Value(name);
    MDB_val value = Value(bytes ? *bytes : std::string_view());
    const int code = bytes ? mdb_put(transaction_.get(), table_, &key, &value, 0)
                           : mdb_del(transaction_.get(), table_, &key, nullptr);
    if (code != MDB_NOTFOUND) Check(code);
  }

  void Commit() { Check(mdb_txn_commit(transaction_.release())); }

 private:
  void Check(int code) const {
    if (code > 0) throw FileError("use the journal", path_, code);
    if (code < 0) throw DamageError(path_, 0, mdb_strerror(code));
  }

  const std::string& path_;
  std::unique_ptr<MDB_env, void (*)(MDB_env*)> environment_{nullptr, mdb_env_close};
  std::unique_ptr<MDB_txn, void (*)(MDB_txn*)> transaction_{nullptr, mdb_txn_abort};
  MDB_dbi table_ = 0;
};

}  // namespace

Journal::Journal(FileSystem& files, std::string path)
    : files_(files), path_(std::move(path)), exists_(files.Stat(path_).has_value()) {}

Journal::Entries Journal::Read() {
  if (!exists_) return {};
  const uint64_t bytes = files_.Open(path_)->Size();
  if (bytes == 0) throw DamageError(path_, 0, "the file is empty");
  Entries entries = Transaction(path_, MDB_RDONLY, bytes, bytes).ReadAll();
  const auto sum = entries.extract(std::string(kSumKey));
  for (const auto& [key, value] : entries) checksums_[key] = Checksum(value, Checksum(key));
  if (!sum || sum.mapped() != Sum(checksums_)) {
    throw DamageError(path_, 0, "the journal does not match its checksum");
  }
  return entries;
}

void Journal::Commit(const Changes& changes) {
  // A journal is never seen half made.
  const std::string path = exists_ ? path_ : path_ + ".new";
  if (!exists_) files_.Create(path)->Close();
  const uint64_t file_bytes = files_.Open(path)->Size();
  // LMDB fails badly on a full disk, so the room is taken first: with some to spare, which lets a
  // load that has filled the disk still record its work.
  uint64_t bytes = file_bytes + kMiB;
  for (const auto& [key, value] : changes) {
    bytes += 16 * kKiB + (value ? 2 * value->size() : 0);
    if (value) {
      checksums_[key] = Checksum(*value, Checksum(key));
    } else {
      checksums_.erase(key);
    }
  }
  files_.Transact(path, bytes, [&] {
    Transaction transaction(path, 0, file_bytes, 2 * bytes / kMiB * kMiB);
    for (const auto& [key, value] : changes) transaction.Set(key, value);
    transaction.Set(kSumKey, Sum(checksums_));
    transaction.Commit();
  });
  if (exists_) return;
  files_.Rename(path, path_);
  exists_ = true;
  files_.Sync(ParentPath(path_));
}

void Journal::Remove() {
  if (!exists_) return;
  files_.Remove(path_);
  exists_ = false;
  checksums_.clear();
  // Were it to come back after a power cut, it would name files that are gone.
  files_.Sync(ParentPath(path_));
}

}  // namespace ingot
