#pragma once

// A buffered ByteSource for code that must inspect bytes before it consumes them.

#include <exception>
#include <memory>
#include <string_view>

#include "base/byte_stream.h"

namespace ingot {

// Once the underlying source has thrown, every later read from it throws the same exception, so
// that an error is never mistaken for the end of the input. Not thread-safe.
class PeekableSource final : public ByteSource {
 public:
  explicit PeekableSource(std::unique_ptr<ByteSource> source) : source_(std::move(source)) {}

  // Returns the next `size` bytes, or fewer at the end of the input, without consuming them. The
  // result is valid until the next call of any method other than Skip.
  std::string_view Peek(size_t size);
  // Like Peek, but returns all buffered bytes. The result is empty only at the end of the input.
  std::string_view PeekSome();
  // Requires: Peek or PeekSome has returned these bytes.
  void Skip(size_t size) { begin_ += size; }
  void SkipToEnd();

  // Copies the buffered bytes, and reads the rest directly into `into`.
  size_t Read(std::span<char> into) override;

 private:
  size_t ReadSource(std::span<char> into);
  void EnsureCapacity(size_t size);

  std::unique_ptr<ByteSource> source_;
  std::unique_ptr<char[]> buffer_;
  size_t capacity_ = 0;
  size_t begin_ = 0;
  size_t end_ = 0;
  bool ended_ = false;
  std::exception_ptr error_;
};

// Decodes an unsigned integer. Requires: bytes.size() <= 8.
inline uint64_t LittleEndianNumber(std::string_view bytes) {
  uint64_t number = 0;
  for (size_t i = bytes.size(); i-- > 0;) number = number << 8 | static_cast<uint8_t>(bytes[i]);
  return number;
}

}  // namespace ingot
