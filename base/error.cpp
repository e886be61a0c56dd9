#include "base/error.h"

#include <fmt/core.h>

#include <cstdlib>
#include <system_error>
#include <utility>

namespace ingot {

FileError::FileError(std::string_view action, std::string path, int code)
    : Error(fmt::format("{}: cannot {}: {}", path, action, std::generic_category().message(code))),
      path_(std::move(path)),
      code_(code) {}

DamageError::DamageError(std::string path, uint64_t offset, std::string_view cause)
    : Error(fmt::format("{}: damaged at offset {}: {}", path, offset, cause)),
      path_(std::move(path)),
      offset_(offset) {}

void CheckFailed(const char* condition, const char* file, int line) {
  fmt::print(stderr, "ingot: internal error (a bug in Ingot): {}:{}: check failed: {}\n", file,
             line, condition);
  std::abort();
}

}  // namespace ingot
