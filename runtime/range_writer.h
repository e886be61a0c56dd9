#pragma once

// Lets the tasks of a job write one large file together, each at its own offset.

#include <cstdint>
#include <string>
#include <string_view>
#include <utility>

#include "base/bytes.h"
#include "base/hash.h"
#include "base/pages.h"
#include "base/units.h"
#include "runtime/task.h"

namespace ingot {

// Writes consecutive bytes into an existing file of the work directory. The range and its checksum
// become part of the task's record, so a resumed job verifies it. Not thread-safe.
class RangeWriter {
 public:
  static constexpr size_t kBufferBytes = 512 * kKiB;

  // Requires: no other task writes the same bytes, and the job has one process.
  RangeWriter(Task& task, std::string path, uint64_t offset)
      : task_(task), range_{std::move(path), offset} {}

  // Returns the offset in the file of the next byte.
  uint64_t offset() const { return range_.offset + range_.bytes + buffered_; }

  // Returns space for the next `bytes`, which the caller must fill before any other call.
  // Requires: bytes <= kBufferBytes.
  char* Extend(size_t bytes) {
    if (buffered_ + bytes > kBufferBytes) [[unlikely]]
      Flush();
    return buffer_.data() + std::exchange(buffered_, buffered_ + bytes);
  }
  void Append(std::string_view bytes);
  void AppendZeros(uint64_t count);
  template <class Number>
  void AppendBigEndian(Number value) {
    StoreBigEndian(Extend(sizeof value), value);
  }

  // Must be called, even if nothing was appended.
  void Close();

 private:
  void Flush();

  Task& task_;
  WrittenRange range_;  // Does not include the buffered bytes.
  RunningChecksum checksum_;
  Pages buffer_{kBufferBytes, false};
  size_t buffered_ = 0;
  uint64_t written_back_ = 0;
};

}  // namespace ingot
