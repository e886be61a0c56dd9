#pragma once

#include <exception>
#include <memory>
#include <string_view>

#include "base/byte_stream.h"

namespace ingot {

// A source whose next bytes can be seen before they are taken. Once it has thrown, it goes on
// throwing, so that a fault is never followed by what looks like the end. Not thread-safe.
class Lookahead final : public ByteSource {
 public:
  explicit Lookahead(std::unique_ptr<ByteSource> source) : source_(std::move(source)) {}

  // The next `size` bytes, or all that are left. Valid until the next call other than Skip.
  std::string_view Peek(size_t size);
  // As many bytes as are at hand. Empty only at the end.
  std::string_view PeekSome();
  // Requires: these bytes were seen.
  void Skip(size_t size) { begin_ += size; }
  void SkipToEnd();

  // Beyond what was seen, this reads straight into `into`.
  size_t Read(std::span<char> into) override;

 private:
  size_t ReadSource(std::span<char> into);
  void MakeRoom(size_t size);

  std::unique_ptr<ByteSource> source_;
  std::unique_ptr<char[]> buffer_;
  size_t capacity_ = 0;
  size_t begin_ = 0;
  size_t end_ = 0;
  bool ended_ = false;
  std::exception_ptr fault_;
};

// The number in these bytes, of which there are at most eight.
inline uint64_t LittleEndianNumber(std::string_view bytes) {
  uint64_t number = 0;
  for (size_t i = bytes.size(); i-- > 0;) number = number << 8 | static_cast<uint8_t>(bytes[i]);
  return number;
}

}  // namespace ingot
