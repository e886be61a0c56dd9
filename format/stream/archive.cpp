#include "format/stream/archive.h"

#include <archive.h>
#include <archive_entry.h>

#include <algorithm>
#include <clocale>
#include <numeric>

#include "base/error.h"
#include "base/units.h"

namespace ingot::stream {
namespace {

using namespace std::string_view_literals;

constexpr size_t kTarBlockBytes = 512;
constexpr size_t kArchiveReadBytes = 64 * kKiB;
// This covers libarchive's buffers and inflater, and the buffers of LibarchiveReader.
constexpr uint64_t kReaderBytes = 640 * kKiB;
constexpr size_t kZipEndBytes = 22;
constexpr size_t kZipTailBytes = kZipEndBytes + 64 * kKiB;  // Includes the longest comment.

bool IsTarHeader(std::string_view block) {
  if (block.size() < kTarBlockBytes || block.find('\0') == std::string_view::npos) return false;
  if (block.substr(257, 6) == "ustar\0"sv || block.substr(257, 8) == "ustar  \0"sv) return true;
  // A V7 header has no magic number, only a checksum that counts its own field as spaces.
  const auto sum = [](std::string_view bytes) {
    return std::accumulate(bytes.begin(), bytes.end(), 0UL,
                           [](uint64_t total, char c) { return total + static_cast<uint8_t>(c); });
  };
  const std::string field(block.substr(148, 8));
  return std::strtoul(field.c_str(), nullptr, 8) == sum(block) - sum(field) + 8UL * ' ';
}

// Sets the thread's locale to UTF-8 for a scope. libarchive converts member names to that locale,
// and drops the names that it cannot represent.
class Utf8Locale {
 public:
  Utf8Locale() : previous_(uselocale(Get())) {}
  Utf8Locale(const Utf8Locale&) = delete;
  Utf8Locale& operator=(const Utf8Locale&) = delete;
  ~Utf8Locale() { uselocale(previous_); }

 private:
  static locale_t Get() {
    static const auto utf8 = newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr);
    return utf8;
  }

  locale_t previous_;
};

class LibarchiveReader final : public Archive {
 public:
  LibarchiveReader(ArchiveKind kind, std::unique_ptr<PeekableSource> input,
                   std::shared_ptr<const File> file, std::string name, InputResources& resources)
      : kind_(kind),
        input_(std::move(input)),
        file_(std::move(file)),
        name_(std::move(name)),
        bytes_read_(resources.bytes_read),
        memory_(&resources.memory, kReaderBytes) {
    if (!reader_) throw std::bad_alloc();
    if (kind_ == ArchiveKind::kTar) {
      archive_read_support_format_tar(reader_.get());
      // Without this option, a header that was overwritten with zeros would look like the end.
      archive_read_set_options(reader_.get(), "read_concatenated_archives");
    } else if (file_) {
      archive_read_support_format_zip_seekable(reader_.get());
      archive_read_set_seek_callback(reader_.get(), Seek);
    } else {
      archive_read_support_format_zip_streamable(reader_.get());
    }
    if (archive_read_open(reader_.get(), this, nullptr, Feed, nullptr) != ARCHIVE_OK) {
      if (file_ && !error_) ThrowTruncated(name_, "zip");  // The central directory is missing.
      Fail();
    }
  }

  std::optional<Member> Next() override {
    for (;;) {
      SkipMember();
      archive_entry* entry = NextEntry();
      if (entry == nullptr) return std::nullopt;
      if (archive_entry_filetype(entry) == AE_IFDIR) continue;
      std::string_view path = member_;
      while (path.starts_with('/') || path.starts_with("./")) path.remove_prefix(1);
      return Member{std::string(path), archive_entry_filetype(entry) == AE_IFREG &&
                                           archive_entry_hardlink(entry) == nullptr};
    }
  }

  size_t Read(std::span<char> into) override {
    size_t done = 0;
    while (in_member_ && done < into.size()) {
      const la_ssize_t size = archive_read_data(reader_.get(), &into[done], into.size() - done);
      if (size < 0) Fail();
      in_member_ = size > 0;
      done += size;
    }
    return done;
  }

 private:
  // Reads the rest of the member. libarchive could skip it faster, but would not verify it.
  void SkipMember() {
    char buffer[16 * kKiB];
    while (in_member_) Read(buffer);
    member_.clear();
  }

  archive_entry* NextEntry() {
    if (error_) Fail();
    const Utf8Locale locale;
    archive_entry* entry = nullptr;
    const int status = archive_read_next_header(reader_.get(), &entry);
    if (status == ARCHIVE_EOF) {
      CheckEnd();
      return nullptr;
    }
    const bool unconvertible_name =
        status == ARCHIVE_WARN && Cause().find("convert") != std::string::npos;
    if (status != ARCHIVE_OK && !unconvertible_name) Fail();
    const char* path = archive_entry_pathname(entry);
    if (path == nullptr) Fail();
    member_ = path;
    in_member_ = true;
    ++entries_;
    return entry;
  }

  // Detects damage that libarchive accepts: a tar that is truncated between two members, and a
  // streamed zip that lacks its central directory or has lost a member's header.
  void CheckEnd() {
    if (file_) return;
    if (kind_ == ArchiveKind::kTar) {
      const auto trailer_bytes =
          archive_filter_bytes(reader_.get(), 0) - archive_read_header_position(reader_.get());
      if (trailer_bytes < int64_t{kTarBlockBytes}) ThrowTruncated(name_, "tar");
      return input_->SkipToEnd();
    }
    while (!NextBytes().empty()) {
    }
    const size_t end = tail_.rfind("PK\5\6");
    if (end == std::string::npos || end + kZipEndBytes > tail_.size()) ThrowTruncated(name_, "zip");
    const uint64_t listed = LittleEndianNumber(tail_.substr(end + 10, 2));
    if (listed != 0xFFFF && listed != (entries_ & 0xFFFF)) {
      ThrowDamaged(name_, "zip", "the members do not match the central directory");
    }
  }

  std::string Cause() const {
    const char* text = archive_error_string(reader_.get());
    std::string cause = text != nullptr ? text : "unknown read error";
    cause.erase(cause.find_last_not_of(".\n ") + 1);
    return cause;
  }

  [[noreturn]] void Fail() {
    if (error_) std::rethrow_exception(error_);
    const std::string name = member_.empty() ? name_ : name_ + "/" + member_;
    const std::string_view kind = kind_ == ArchiveKind::kZip ? "zip" : "tar";
    const std::string cause = Cause();
    try {
      if (cause.starts_with("Truncated")) ThrowTruncated(name, kind);
      if (cause.starts_with("Unsupported") || cause.find("rypt") != std::string::npos ||
          cause.starts_with("Passphrase")) {
        throw Error(name + ": " + cause + ". Unpack the archive first");
      }
      ThrowDamaged(name, kind, cause);
    } catch (const Error&) {
      error_ = std::current_exception();
      throw;
    }
  }

  std::string_view NextBytes() {
    if (file_) {
      tail_.resize(kArchiveReadBytes);
      const size_t size = file_->ReadAt(offset_, tail_);
      offset_ += size;
      if (in_member_) bytes_read_.store(offset_, std::memory_order_relaxed);
      return {tail_.data(), size};
    }
    const std::string_view bytes = input_->PeekSome();
    input_->Skip(bytes.size());
    if (kind_ == ArchiveKind::kZip) {
      if (tail_.size() > kZipTailBytes) tail_.erase(0, tail_.size() - kZipTailBytes);
      tail_.append(bytes);
    }
    return bytes;
  }

  // Runs the body of a callback and saves any exception, which must not unwind through libarchive.
  template <class Call>
  static int64_t Guard(void* self, Call call) {
    auto& archive = *static_cast<LibarchiveReader*>(self);
    try {
      return static_cast<int64_t>(call(archive));
    } catch (...) {
      archive.error_ = std::current_exception();
      return ARCHIVE_FATAL;
    }
  }

  static la_ssize_t Feed(archive* /*reader*/, void* self, const void** bytes) {
    return Guard(self, [&](LibarchiveReader& archive) {
      const std::string_view next = archive.NextBytes();
      *bytes = next.data();
      return next.size();
    });
  }

  static la_int64_t Seek(archive* /*reader*/, void* self, la_int64_t offset, int whence) {
    return Guard(self, [&](LibarchiveReader& archive) {
      if (whence == SEEK_END) archive.offset_ = archive.file_->Size();
      if (whence == SEEK_SET) archive.offset_ = 0;
      return archive.offset_ += offset;
    });
  }

  ArchiveKind kind_;
  std::unique_ptr<PeekableSource> input_;
  std::shared_ptr<const File> file_;
  std::string name_;
  std::atomic<uint64_t>& bytes_read_;
  MemoryReservation memory_;
  std::unique_ptr<archive, decltype(&archive_read_free)> reader_{archive_read_new(),
                                                                 archive_read_free};
  uint64_t offset_ = 0;  // The read position in `file_`.
  std::string tail_;     // The most recently read bytes of a zip.
  uint64_t entries_ = 0;
  std::string member_;
  bool in_member_ = false;
  std::exception_ptr error_;
};

}  // namespace

std::optional<ArchiveKind> DetectArchive(PeekableSource& input) {
  const std::string_view head = input.Peek(kTarBlockBytes);
  if (head.starts_with("PK\3\4") || head.starts_with("PK\5\6")) return ArchiveKind::kZip;
  if (IsTarHeader(head)) return ArchiveKind::kTar;
  return std::nullopt;
}

uint64_t ZipDirectoryBytes(FileSystem& files, const std::string& path, uint64_t size) {
  constexpr uint64_t kBytesPerMember = 200;
  // Job's reserve for small allocations covers this many members.
  constexpr uint64_t kUncountedMembers = 20'000;
  constexpr size_t kMinDirectoryEntryBytes = 46;
  if (size <= kUncountedMembers * kMinDirectoryEntryBytes) return 0;
  const std::unique_ptr<File> file = files.Open(path);
  if (char head[4]{}; file->ReadAt(0, head) < 4 || std::string_view(head, 4) != "PK\3\4") return 0;
  std::string tail(kZipTailBytes + kKiB, '\0');
  tail.resize(file->ReadAt(size - tail.size(), tail));
  const size_t end = tail.rfind("PK\5\6");
  if (end == std::string::npos || end + kZipEndBytes > tail.size()) return 0;
  uint64_t members = LittleEndianNumber(tail.substr(end + 10, 2));
  if (const size_t zip64 = tail.rfind("PK\6\6", end);
      members == 0xFFFF && zip64 != std::string::npos && zip64 + 40 <= end) {
    members =
        std::min(LittleEndianNumber(tail.substr(zip64 + 32, 8)), size / kMinDirectoryEntryBytes);
  }
  return (members - std::min(members, kUncountedMembers)) * kBytesPerMember;
}

std::unique_ptr<Archive> OpenArchive(ArchiveKind kind, std::unique_ptr<PeekableSource> input,
                                     std::shared_ptr<const File> file, std::string name,
                                     InputResources& resources) {
  // libarchive finds no central directory in a zip without members.
  if (kind == ArchiveKind::kTar || input->Peek(4) == "PK\5\6") file = nullptr;
  return std::make_unique<LibarchiveReader>(kind, std::move(input), std::move(file),
                                            std::move(name), resources);
}

}  // namespace ingot::stream
