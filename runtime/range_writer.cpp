#include "runtime/range_writer.h"

#include <algorithm>

namespace ingot {

void RangeWriter::Append(std::string_view bytes) {
  while (!bytes.empty()) {
    const size_t size = std::min(bytes.size(), kBufferBytes);
    bytes.remove_prefix(bytes.copy(Extend(size), size));
  }
}

void RangeWriter::AppendZeros(uint64_t count) {
  while (count > 0) {
    const size_t size = std::min<uint64_t>(count, kBufferBytes);
    std::fill_n(Extend(size), size, '\0');
    count -= size;
  }
}

void RangeWriter::Flush() {
  constexpr uint64_t kWritebackStepBytes = 16 * kMiB;
  if (buffered_ == 0) return;
  FileSystem& files = task_.scratch().files();
  const std::string_view bytes(buffer_.data(), std::exchange(buffered_, 0));
  files.WriteAt(range_.path, range_.offset + range_.bytes, bytes);
  checksum_.Add(bytes);
  range_.bytes += bytes.size();
  if (range_.bytes - written_back_ < kWritebackStepBytes) return;
  files.Open(range_.path)->StartWriteback();
  written_back_ = range_.bytes;
}

void RangeWriter::Close() {
  Flush();
  ScratchSpace& scratch = task_.scratch();
  scratch.CloseFile(*scratch.files().Open(range_.path), range_.bytes, FileKind::kImage);
  range_.checksum = checksum_.value();
  task_.AddRange(range_);
}

}  // namespace ingot
