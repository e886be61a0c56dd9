#pragma once

#include <cstdint>
#include <exception>
#include <string>
#include <tuple>

namespace ingot {

// An exception on its way from one rank to another.
struct RelayedError {
  enum class Kind : uint8_t { kOther, kUsage, kLocated, kFile, kDamage, kInterrupted };

  Kind kind = Kind::kOther;
  std::string message;
  std::string path;
  uint64_t number = 0;  // The errno value, or the offset of the damage.

  static RelayedError Of(const std::exception_ptr& error);
  // Of the same class as the original, with the same message.
  std::exception_ptr ToException() const;

  static auto Fields(auto& self) {
    return std::tie(self.kind, self.message, self.path, self.number);
  }
};

}  // namespace ingot
