#pragma once

#include <cstddef>
#include <cstdint>
#include <type_traits>
#include <utility>

namespace ingot {

// An anonymous memory mapping. It starts zeroed, becomes resident only when touched, and is
// returned to the system when freed. Unlike heap memory, it can therefore be counted exactly
// against --memory.
class Pages {
 public:
  static constexpr size_t kHugePageBytes = size_t{2} << 20;

  Pages() = default;
  // With `huge`, the mapping asks for transparent huge pages. Random access is then much faster,
  // but memory becomes resident in steps of kHugePageBytes.
  Pages(size_t bytes, bool huge);
  Pages(Pages&& other) noexcept { *this = std::move(other); }
  Pages& operator=(Pages&& other) noexcept {
    std::swap(data_, other.data_);
    std::swap(bytes_, other.bytes_);
    return *this;
  }
  ~Pages();

  char* data() const { return data_; }
  size_t bytes() const { return bytes_; }

  // Preserves the content without copying it. The address may change.
  void Resize(size_t bytes);
  // Returns the pages after the first `bytes` to the system. They read as zeros afterwards.
  void Trim(size_t bytes);

 private:
  char* data_ = nullptr;
  size_t bytes_ = 0;
};

// A fixed-size array in Pages.
template <class T>
class PageArray {
  static_assert(std::is_trivially_copyable_v<T>);

 public:
  PageArray() = default;
  explicit PageArray(size_t size, bool huge = true) : pages_(size * sizeof(T), huge) {}

  T* data() const { return reinterpret_cast<T*>(pages_.data()); }
  size_t size() const { return pages_.bytes() / sizeof(T); }
  T& operator[](size_t index) const { return data()[index]; }
  void Trim(size_t size) { pages_.Trim(size * sizeof(T)); }

 private:
  Pages pages_;
};

}  // namespace ingot
