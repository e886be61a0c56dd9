#pragma once

#include <cstring>
#include <memory>
#include <string_view>
#include <vector>

namespace ingot {

// A bump allocator for strings. Allocated bytes keep their address until Clear. Not thread-safe.
class Arena {
 public:
  // Returns space for at least `size` bytes. Nothing is allocated until Commit.
  char* Reserve(size_t size) {
    if (static_cast<size_t>(end_ - next_) < size) [[unlikely]]
      Grow(size);
    return next_;
  }

  // Allocates the first `size` bytes of the space that the last Reserve returned.
  std::string_view Commit(size_t size) {
    next_ += size;
    bytes_ += size;
    return {next_ - size, size};
  }

  std::string_view Copy(std::string_view text) {
    text.copy(Reserve(text.size()), text.size());
    return Commit(text.size());
  }

  size_t bytes() const { return bytes_; }

  // Frees all strings, and retains a few pages for reuse.
  void Clear();

 private:
  struct Page {
    std::unique_ptr<char[]> data;
    size_t size;
  };

  void Grow(size_t size);

  std::vector<Page> pages_;
  size_t pages_in_use_ = 0;
  char* next_ = nullptr;
  char* end_ = nullptr;
  size_t bytes_ = 0;
};

}  // namespace ingot
