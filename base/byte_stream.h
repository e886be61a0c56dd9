#pragma once

#include <algorithm>
#include <span>
#include <string>
#include <string_view>

namespace ingot {

// A stream of bytes that is read once, from start to end.
class ByteSource {
 public:
  virtual ~ByteSource() = default;

  // Fills `into`, unless the stream ends first, and returns the number of bytes read. Only one
  // thread may call this at a time. Throws Error.
  virtual size_t Read(std::span<char> into) = 0;

  // Does one unit of the work that a later Read would do, such as decompressing a block. Returns
  // false if there is no such work now. Any number of threads may call this, also during a Read.
  // An error that it finds is thrown by the Read that reaches that position.
  virtual bool ReadAheadStep() { return false; }
};

// A ByteSource over bytes in memory, which must outlive it.
class MemorySource final : public ByteSource {
 public:
  explicit MemorySource(std::string_view bytes) : rest_(bytes) {}

  size_t Read(std::span<char> into) override {
    const size_t size = rest_.copy(into.data(), into.size());
    rest_.remove_prefix(size);
    return size;
  }

 private:
  std::string_view rest_;
};

}  // namespace ingot
