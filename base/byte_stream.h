#pragma once

#include <algorithm>
#include <span>
#include <string>
#include <string_view>

namespace ingot {

// Bytes that are read once, in order.
class ByteSource {
 public:
  virtual ~ByteSource() = default;

  // Fills `into`, unless the bytes end first. One thread at a time. Throws Error.
  virtual size_t Read(std::span<char> into) = 0;

  // Lends the calling thread for one step of work that a later Read would otherwise do, such as
  // decompressing a block. False if there is none now. Any number of threads may call this, also
  // during a Read. A fault that it meets is thrown by the Read that reaches it.
  virtual bool Help() { return false; }
};

// Reads bytes that the caller keeps alive.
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
