#pragma once

// An exception as a value that can be sent to another process and thrown again there.

#include <cstdint>
#include <exception>
#include <string>
#include <tuple>

namespace ingot {

struct SerializedError {
  enum class Kind : uint8_t { kOther, kUsage, kLocated, kFile, kDamage, kInterrupted };

  Kind kind = Kind::kOther;
  std::string message;
  std::string path;
  uint64_t number = 0;  // The errno value, or the offset of the damage.

  static SerializedError From(const std::exception_ptr& error);
  // Returns an exception with the message of the original, and the class that `kind` names.
  std::exception_ptr ToException() const;

  static auto Fields(auto& self) {
    return std::tie(self.kind, self.message, self.path, self.number);
  }
};

}  // namespace ingot
