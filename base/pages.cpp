#include "base/pages.h"

#include <sys/mman.h>
#include <unistd.h>

#include <new>

namespace ingot {

Pages::Pages(size_t bytes, bool huge) {
  if (bytes == 0) return;
  void* const address = mmap(nullptr, bytes, PROT_READ | PROT_WRITE,
                             MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  if (address == MAP_FAILED) throw std::bad_alloc();
  if (bytes >= kHugePageBytes) madvise(address, bytes, huge ? MADV_HUGEPAGE : MADV_NOHUGEPAGE);
  data_ = static_cast<char*>(address);
  bytes_ = bytes;
}

Pages::~Pages() {
  if (data_ != nullptr) munmap(data_, bytes_);
}

void Pages::Resize(size_t bytes) {
  if (data_ == nullptr || bytes == 0) {
    *this = Pages(bytes, false);
    return;
  }
  void* const address = mremap(data_, bytes_, bytes, MREMAP_MAYMOVE);
  if (address == MAP_FAILED) throw std::bad_alloc();
  data_ = static_cast<char*>(address);
  bytes_ = bytes;
}

void Pages::Trim(size_t bytes) {
  const auto page = static_cast<size_t>(getpagesize());
  const size_t kept = (bytes + page - 1) / page * page;
  if (kept < bytes_) madvise(data_ + kept, bytes_ - kept, MADV_DONTNEED);
}

}  // namespace ingot
