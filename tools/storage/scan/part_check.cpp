#include "tools/storage/scan/part_check.h"

#include <algorithm>
#include <cerrno>
#include <map>

#include "base/bytes.h"
#include "base/hash.h"
#include "format/image/manifest.h"
#include "format/image/parity.h"

namespace ingot {
namespace {

// A file as if it had the right size: zeros where it is missing or unreadable, and with patches.
class PatchedFile final : public File {
 public:
  PatchedFile(FileSystem& files, std::string path, uint64_t bytes)
      : path_(std::move(path)), bytes_(bytes) {
    try {
      file_ = files.Open(path_);
      found_bytes_ = file_->Size();
      if (found_bytes_ < bytes) Note(found_bytes_, "the file ends too soon");
      if (found_bytes_ > bytes) Note(bytes, "the file goes on too long");
    } catch (const FileError& error) {
      if (error.code() != ENOENT && error.code() != EIO) throw;
      Note(0, error.code() == ENOENT ? "the file is missing" : "the disk can't read it");
    }
  }

  const std::string& path() const override { return path_; }
  uint64_t Size() const override { return bytes_; }
  bool Seekable() const override { return true; }

  size_t ReadAt(uint64_t offset, std::span<char> into) const override {
    into = into.first(std::min<uint64_t>(into.size(), bytes_ - std::min(bytes_, offset)));
    ReadOrZero(offset, into);
    for (const auto& [start, patch] : patches_) {
      const uint64_t from = std::max(start, offset);
      const uint64_t to = std::min(start + patch.size(), offset + into.size());
      if (from < to) patch.copy(&into[from - offset], to - from, from - start);
    }
    return into.size();
  }

  uint64_t found_bytes() const { return found_bytes_; }

  std::string Bytes(uint64_t offset, uint64_t size) const {
    std::string bytes(size, '\0');
    ReadAt(offset, bytes);
    return bytes;
  }

  void Patch(uint64_t offset, std::string bytes) { patches_[offset] = std::move(bytes); }
  void ForgetPatches() { patches_.clear(); }

  // Keeps the first flaw.
  void Note(uint64_t offset, const char* cause) const {
    if (!flaw_) flaw_ = {path_, offset, cause};
  }
  const std::optional<Flaw>& flaw() const { return flaw_; }

 private:
  static constexpr size_t kSectorBytes = 4 * kKiB;

  size_t Read(std::span<char>) override { Unsupported(); }
  void Append(std::string_view) override { Unsupported(); }
  void StartWriteback() override {}
  void Close() override {}
  [[noreturn]] static void Unsupported() { CheckFailed("only ReadAt", __FILE__, __LINE__); }

  void ReadOrZero(uint64_t offset, std::span<char> into) const {
    size_t got = 0;
    try {
      if (file_) got = file_->ReadAt(offset, into);
    } catch (const FileError& error) {
      if (error.code() != EIO) throw;
      // A bad sector fails the whole read, though its neighbours are whole.
      if (const size_t first = kSectorBytes - offset % kSectorBytes; first < into.size()) {
        for (size_t at = 0, size = first; at < into.size(); at += size, size = kSectorBytes) {
          ReadOrZero(offset + at, into.subspan(at, std::min(size, into.size() - at)));
        }
        return;
      }
      Note(offset, "the disk can't read it");
    }
    std::ranges::fill(into.subspan(got), '\0');
  }

  std::string path_;
  uint64_t bytes_;
  uint64_t found_bytes_ = 0;
  std::unique_ptr<File> file_;
  std::map<uint64_t, std::string> patches_;
  mutable std::optional<Flaw> flaw_;
};

// Patches each unit of a window that the difference of the two records makes right. Returns where
// the first unit that fails its checksum is wrong, as exactly as that can be told.
std::optional<uint64_t> PatchWindow(PatchedFile& part, const ParityLayout& layout, uint64_t window,
                                    std::string_view stored, std::string_view computed) {
  std::optional<uint64_t> first;
  for (uint64_t unit = 0; unit < ParityLayout::kStripes * layout.columns; ++unit) {
    const uint64_t sum_at = layout.stripe_bytes() + unit * sizeof(uint32_t);
    const auto sum = LoadAs<uint32_t>(&stored[sum_at]);
    if (sum == LoadAs<uint32_t>(&computed[sum_at])) continue;
    const uint64_t offset = window * layout.window_bytes() + unit * layout.unit_bytes;
    const uint64_t column = unit % layout.columns * layout.unit_bytes;
    const std::string found = part.Bytes(offset, layout.unit_bytes);
    std::string mended = found;
    for (size_t i = 0; i < mended.size(); ++i) {
      mended[i] = static_cast<char>(mended[i] ^ stored[column + i] ^ computed[column + i]);
    }
    if (mended == found) continue;  // It is the stored checksum that is damaged.
    const bool right = static_cast<uint32_t>(Checksum(mended)) == sum;
    if (!first) first = offset + (right ? SharedPrefix(found, mended) : 0);
    if (right) part.Patch(offset, std::move(mended));
  }
  return first;
}

void CopyWindow(const PatchedFile& part, const ParityLayout& layout, uint64_t window, File& to) {
  std::string stripe(layout.stripe_bytes(), '\0');
  for (uint64_t s = 0; s < ParityLayout::kStripes; ++s) {
    const size_t size = part.ReadAt(window * layout.window_bytes() + s * stripe.size(), stripe);
    to.Append({stripe.data(), size});
  }
}

}  // namespace

PartCheck CheckPart(Job& job, const Part& part, uint64_t parity_checksum, File* restored) {
  const ParityLayout layout(part.bytes());
  PatchedFile data(job.files(), part.path, part.bytes());
  const PatchedFile parity(job.files(), ParityName(part.path), layout.parity_bytes());
  // The manifest's checksum of the parity, by the part as it is, as patched, and by the file.
  uint64_t of_found = 0;
  uint64_t of_patched = 0;
  uint64_t of_stored = 0;
  std::optional<uint64_t> in_part;
  std::optional<uint64_t> in_parity;
  // Parity brings back one stripe at most, so it is no use in the window where more is cut off.
  const bool cut = data.found_bytes() + layout.stripe_bytes() < part.bytes();
  const uint64_t windows = cut ? data.found_bytes() / layout.window_bytes() : layout.windows;
  for (uint64_t window = 0; window < windows; ++window) {
    job.progress().ThrowIfStopRequested();
    const std::string stored = parity.Bytes(window * layout.record_bytes(), layout.record_bytes());
    std::string record = ParityRecord(data, layout, window);
    of_stored = Checksum(stored, of_stored);
    of_found = Checksum(record, of_found);
    if (record != stored) {
      const std::optional<uint64_t> wrong = PatchWindow(data, layout, window, stored, record);
      if (!in_part) in_part = wrong;
      record = ParityRecord(data, layout, window);
    }
    if (record != stored && !in_parity) {
      in_parity = window * layout.record_bytes() + SharedPrefix(record, stored);
    }
    of_patched = Checksum(record, of_patched);
    if (restored != nullptr) CopyWindow(data, layout, window, *restored);
    data.ForgetPatches();
    job.progress().Advance(part.bytes() / layout.windows);
  }
  if (cut && restored != nullptr) CopyWindow(data, layout, windows, *restored);
  constexpr const char* kMismatch = "the file does not match its checksum";
  if (of_found != parity_checksum) data.Note(in_part.value_or(0), kMismatch);
  if (of_stored != parity_checksum && !cut) {
    parity.Note(in_parity.value_or(0), kMismatch);
  }
  return {data.flaw(), parity.flaw(), of_patched == parity_checksum};
}

}  // namespace ingot
