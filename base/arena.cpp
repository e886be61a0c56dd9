#include "base/arena.h"

#include <algorithm>

namespace ingot {
namespace {

constexpr size_t kPageBytes = 64 << 10;
constexpr size_t kRetainedPages = 16;

}  // namespace

void Arena::Clear() {
  std::erase_if(pages_, [](const Page& page) { return page.size > kPageBytes; });
  if (pages_.size() > kRetainedPages) pages_.resize(kRetainedPages);
  pages_in_use_ = bytes_ = 0;
  next_ = end_ = nullptr;
}

void Arena::Grow(size_t size) {
  if (pages_in_use_ == pages_.size() || size > kPageBytes) {
    size = std::max(size, kPageBytes);
    pages_.insert(pages_.begin() + static_cast<ptrdiff_t>(pages_in_use_),
                  {std::make_unique_for_overwrite<char[]>(size), size});
  }
  const Page& page = pages_[pages_in_use_++];
  next_ = page.data.get();
  end_ = next_ + page.size;
}

}  // namespace ingot
