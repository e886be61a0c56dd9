#include "runtime/journal.h"

#include <fmt/core.h>

#include <cerrno>

#include "base/hash.h"
#include "base/path.h"
#include "base/record.h"
#include "base/units.h"

namespace ingot {
namespace {

// The header has the same layout in every release, so that any release can name the writer.
constexpr std::string_view kJournalMagic = "INGOTJNL";
constexpr size_t kReleaseBytes = 36;
constexpr size_t kJournalHeaderBytes = 64;
// Raise this whenever the Fields of a recorded struct, or the tasks of a stage, change.
constexpr uint32_t kJournalVersion = 4;
constexpr std::string_view kRelease = INGOT_VERSION;
static_assert(kRelease.size() <= kReleaseBytes);

// A record starts with its size and its checksum.
constexpr size_t kRecordHeaderBytes = 16;
// Preallocation lets a job that has filled the disk still record its work.
constexpr uint64_t kPreallocatedBytes = kMiB;

std::string EncodeJournalHeader(uint64_t committed_bytes) {
  std::string header(kJournalMagic);
  AppendFixed(header, kJournalVersion);
  header.append(kRelease).append(kReleaseBytes - kRelease.size(), '\0');
  AppendFixed(header, committed_bytes);
  AppendFixed(header, Checksum(header));
  return header;
}

std::string EncodeJournalRecord(const Journal::Changes& changes, uint64_t offset) {
  const std::string payload = ToRecord(changes);
  std::string record;
  AppendFixed(record, uint64_t{payload.size()});
  AppendFixed(record, Checksum(payload, offset));
  return record + payload;
}

std::string ReadJournalBytes(const File& file, uint64_t offset, uint64_t size) {
  const uint64_t file_bytes = file.Size();
  if (offset <= file_bytes && size <= file_bytes - offset) {
    std::string bytes(size, '\0');
    if (file.ReadAt(offset, bytes) == size) return bytes;
  }
  throw DamageError(file.path(), offset, "the journal is truncated");
}

[[noreturn]] void ThrowVersionError(const std::string& path, std::string_view release,
                                    uint32_t version) {
  throw JournalVersionError(fmt::format(
      "{}: this unfinished work was left by Ingot {} (journal version {}), and Ingot {} (journal "
      "version {}) cannot resume it.\nFinish it with that release, or add --restart to discard it.",
      path, release, version, kRelease, kJournalVersion));
}

// Returns the number of committed bytes.
uint64_t ReadJournalHeader(const File& file) {
  const std::string header = ReadJournalBytes(file, 0, kJournalHeaderBytes);
  // The journal of release 1.0 was an LMDB file, whose magic number follows a page header.
  if (header.compare(16, 4, "\xDE\xC0\xEF\xBE") == 0) ThrowVersionError(file.path(), "1.0", 1);
  const std::string_view covered = std::string_view(header).substr(0, kJournalHeaderBytes - 8);
  if (!header.starts_with(kJournalMagic) ||
      LoadAs<uint64_t>(&header[covered.size()]) != Checksum(covered)) {
    throw DamageError(file.path(), 0, "the journal does not match its checksum");
  }
  ByteReader reader(covered.substr(kJournalMagic.size()));
  const auto version = reader.Fixed<uint32_t>();
  std::string_view release = reader.Bytes(kReleaseBytes);
  release = release.substr(0, release.find('\0'));
  if (version != kJournalVersion || release != kRelease) {
    ThrowVersionError(file.path(), release, version);
  }
  return reader.Fixed<uint64_t>();
}

}  // namespace

Journal::Journal(FileSystem& files, std::string path)
    : files_(files), path_(std::move(path)), exists_(files.Stat(path_).has_value()) {}

Journal::Entries Journal::Read() {
  if (!exists_) return {};
  const std::unique_ptr<File> file = files_.Open(path_);
  committed_bytes_ = ReadJournalHeader(*file);
  Entries entries;
  for (uint64_t offset = kJournalHeaderBytes; offset < committed_bytes_;) {
    const std::string header = ReadJournalBytes(*file, offset, kRecordHeaderBytes);
    ByteReader reader(header);
    const auto size = reader.Fixed<uint64_t>();
    const std::string payload = ReadJournalBytes(*file, offset + kRecordHeaderBytes, size);
    if (reader.Fixed<uint64_t>() != Checksum(payload, offset)) {
      throw DamageError(path_, offset, "the journal does not match its checksum");
    }
    for (auto& [key, value] : FromRecord<Changes>(payload)) {
      if (value) {
        entries[key] = std::move(*value);
      } else {
        entries.erase(key);
      }
    }
    offset += kRecordHeaderBytes + size;
  }
  return entries;
}

void Journal::Commit(const Changes& changes) {
  if (exists_) {
    Append(changes);
  } else {
    Create(changes);
  }
  try {
    files_.Reserve(path_, committed_bytes_ + kPreallocatedBytes);
  } catch (const FileError& error) {
    if (error.code() != ENOSPC && error.code() != EDQUOT && error.code() != EFBIG) throw;
  }
}

void Journal::Append(const Changes& changes) {
  const std::string record = EncodeJournalRecord(changes, committed_bytes_);
  // While the file stays open, the kernel retains a write-back error for the syncs to report.
  const std::unique_ptr<File> open = files_.Open(path_);
  files_.WriteAt(path_, committed_bytes_, record);
  files_.Sync(path_);
  // Writing the header is the commit point: readers ignore bytes beyond the size that it states.
  files_.WriteAt(path_, 0, EncodeJournalHeader(committed_bytes_ + record.size()));
  files_.Sync(path_);
  committed_bytes_ += record.size();
}

// The file is written under another name and renamed, so that a partial journal is never visible.
void Journal::Create(const Changes& changes) {
  const std::string record = EncodeJournalRecord(changes, kJournalHeaderBytes);
  const std::unique_ptr<File> file = files_.Create(path_ + ".new");
  file->Append(EncodeJournalHeader(kJournalHeaderBytes + record.size()));
  file->Append(record);
  files_.Sync(file->path());
  file->Close();
  files_.Rename(file->path(), path_);
  exists_ = true;
  committed_bytes_ = kJournalHeaderBytes + record.size();
  files_.Sync(ParentPath(path_));
}

void Journal::Remove() {
  if (!exists_) return;
  files_.Remove(path_);
  exists_ = false;
  // If the journal reappeared after a power cut, it would refer to files that have been deleted.
  files_.Sync(ParentPath(path_));
}

}  // namespace ingot
