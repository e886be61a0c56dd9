#pragma once

#include <cstddef>
#include <cstdint>
#include <type_traits>
#include <utility>

namespace ingot {

// Memory straight from the operating system: it starts as zeros, costs nothing until it is
// touched, and is given back at once. That makes it countable against --memory, as malloc's is not.
class Pages {
 public:
  static constexpr size_t kHugePageBytes = size_t{2} << 20;

  Pages() = default;
  // With `huge`, it is touched in steps of kHugePageBytes, and is much faster to use at random.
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

  // Keeps the content, without copying it. The address may change.
  void Resize(size_t bytes);
  // Gives back the pages after the first `bytes`.
  void Trim(size_t bytes);

 private:
  char* data_ = nullptr;
  size_t bytes_ = 0;
};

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
