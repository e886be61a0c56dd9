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

// A read-only view of a file that always has the expected size. It reads as zeros where the file is
// missing or unreadable, and can be patched with corrections in memory.
class PatchedFile final : public File {
 public:
  PatchedFile(FileSystem& files, std::string path, uint64_t bytes)
      : path_(std::move(path)), bytes_(bytes) {
    try {
      file_ = files.Open(path_);
      found_bytes_ = file_->Size();
      if (found_bytes_ < bytes) RecordDamage(found_bytes_, "the file is truncated");
      if (found_bytes_ > bytes) RecordDamage(bytes, "the file is longer than expected");
    } catch (const FileError& error) {
      if (error.code() != ENOENT && error.code() != EIO) throw;
      RecordDamage(0, error.code() == ENOENT ? "the file is missing" : "the file is unreadable");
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
  void ClearPatches() { patches_.clear(); }

  // Only the first damage is retained.
  void RecordDamage(uint64_t offset, const char* cause) const {
    if (!damage_) damage_ = {path_, offset, cause};
  }
  const std::optional<ImageDamage>& damage() const { return damage_; }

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
      // One bad sector fails the entire read, so each sector is retried separately.
      if (const size_t first = kSectorBytes - offset % kSectorBytes; first < into.size()) {
        for (size_t at = 0, size = first; at < into.size(); at += size, size = kSectorBytes) {
          ReadOrZero(offset + at, into.subspan(at, std::min(size, into.size() - at)));
        }
        return;
      }
      RecordDamage(offset, "the file is unreadable");
    }
    std::ranges::fill(into.subspan(got), '\0');
  }

  std::string path_;
  uint64_t bytes_;
  uint64_t found_bytes_ = 0;
  std::unique_ptr<File> file_;
  std::map<uint64_t, std::string> patches_;
  mutable std::optional<ImageDamage> damage_;
};

// Patches each damaged unit of a parity window that the XOR of the `stored` and `computed` parity
// records corrects. Returns the offset of the first damage, as exactly as it can be determined.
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
    std::string corrected = found;
    for (size_t i = 0; i < corrected.size(); ++i) {
      corrected[i] = static_cast<char>(corrected[i] ^ stored[column + i] ^ computed[column + i]);
    }
    if (corrected == found) continue;  // The unit is intact, and its stored checksum is damaged.
    const bool matches = static_cast<uint32_t>(Checksum(corrected)) == sum;
    if (!first) first = offset + (matches ? SharedPrefix(found, corrected) : 0);
    if (matches) part.Patch(offset, std::move(corrected));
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
  // The manifest's checksum of the parity is compared with three: those of the parity computed from
  // the part as found, of the parity computed from the patched part, and of the stored parity.
  uint64_t found_checksum = 0;
  uint64_t patched_checksum = 0;
  uint64_t stored_checksum = 0;
  std::optional<uint64_t> part_offset;
  std::optional<uint64_t> parity_offset;
  // Parity restores at most one stripe, so it cannot help in a window that has lost more than that.
  const bool truncated = data.found_bytes() + layout.stripe_bytes() < part.bytes();
  const uint64_t windows = truncated ? data.found_bytes() / layout.window_bytes() : layout.windows;
  for (uint64_t window = 0; window < windows; ++window) {
    job.progress().ThrowIfStopRequested();
    const std::string stored = parity.Bytes(window * layout.record_bytes(), layout.record_bytes());
    std::string record = ParityRecord(data, layout, window);
    stored_checksum = Checksum(stored, stored_checksum);
    found_checksum = Checksum(record, found_checksum);
    if (record != stored) {
      const std::optional<uint64_t> offset = PatchWindow(data, layout, window, stored, record);
      if (!part_offset) part_offset = offset;
      record = ParityRecord(data, layout, window);
    }
    if (record != stored && !parity_offset) {
      parity_offset = window * layout.record_bytes() + SharedPrefix(record, stored);
    }
    patched_checksum = Checksum(record, patched_checksum);
    if (restored != nullptr) CopyWindow(data, layout, window, *restored);
    data.ClearPatches();
    job.progress().Advance(part.bytes() / layout.windows);
  }
  if (truncated && restored != nullptr) CopyWindow(data, layout, windows, *restored);
  constexpr const char* kMismatch = "the file does not match its checksum";
  if (found_checksum != parity_checksum) data.RecordDamage(part_offset.value_or(0), kMismatch);
  if (stored_checksum != parity_checksum && !truncated) {
    parity.RecordDamage(parity_offset.value_or(0), kMismatch);
  }
  return {data.damage(), parity.damage(), patched_checksum == parity_checksum};
}

}  // namespace ingot
