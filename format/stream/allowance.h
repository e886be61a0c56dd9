#pragma once

#include <cstdint>
#include <optional>
#include <utility>

#include "format/stream/documents.h"

namespace ingot {

// The memory that the layers of one input share. Only the reading thread uses it.
class Allowance {
 public:
  // Gives its bytes back when it is destroyed.
  class Share {
   public:
    Share() = default;
    Share(uint64_t& account, uint64_t bytes) : account_(&account), bytes_(bytes) {
      account += bytes;
    }
    Share(Share&& other) noexcept { *this = std::move(other); }
    Share& operator=(Share&& other) noexcept {
      std::swap(account_, other.account_);
      std::swap(bytes_, other.bytes_);
      return *this;
    }
    ~Share() {
      if (account_ != nullptr) *account_ -= bytes_;
    }

    uint64_t bytes() const { return bytes_; }

   private:
    uint64_t* account_ = nullptr;
    uint64_t bytes_ = 0;
  };

  explicit Allowance(uint64_t bytes) : limit_(bytes) {}

  // For what a decompressor cannot do without. Throws WindowTooLarge.
  Share Require(uint64_t bytes) {
    if (required_ + ahead_ + bytes > limit_) {
      // More memory also means more read-ahead, so only the last quarter can be counted on.
      throw WindowTooLarge{(required_ + bytes) * (ahead_ > 0 ? 4 : 1)};
    }
    return {required_, bytes};
  }

  // What read-ahead may still take. It leaves a quarter for compressed members of an archive.
  uint64_t spare() const {
    const uint64_t most = limit_ / 4 * 3;
    return required_ + ahead_ < most ? most - required_ - ahead_ : 0;
  }

  std::optional<Share> TakeSpare(uint64_t bytes) {
    if (bytes > spare()) return std::nullopt;
    return Share(ahead_, bytes);
  }

 private:
  uint64_t limit_;
  uint64_t required_ = 0;
  uint64_t ahead_ = 0;
};

}  // namespace ingot
