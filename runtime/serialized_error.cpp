#include "runtime/serialized_error.h"

#include <new>

#include "base/error.h"

namespace ingot {
namespace {

// Overrides the message of an error class whose constructor composes one.
template <class Base>
class RemoteError final : public Base {
 public:
  RemoteError(Base base, const std::string& message) : Base(std::move(base)), message_(message) {}
  const char* what() const noexcept override { return message_.what(); }

 private:
  Error message_;
};

}  // namespace

SerializedError SerializedError::From(const std::exception_ptr& error) try {
  std::rethrow_exception(error);
} catch (const UsageError& usage) {
  return {Kind::kUsage, usage.what()};
} catch (const LocatedError& located) {
  return {Kind::kLocated, located.what()};
} catch (const FileError& file) {
  return {Kind::kFile, file.what(), file.path(), static_cast<uint64_t>(file.code())};
} catch (const DamageError& damage) {
  return {Kind::kDamage, damage.what(), damage.path(), damage.offset()};
} catch (const Interrupted& interrupted) {
  return {Kind::kInterrupted, interrupted.what()};
} catch (const std::bad_alloc&) {
  return {Kind::kOther, "the system is out of memory. Reduce --memory."};
} catch (const std::exception& other) {
  return {Kind::kOther, other.what()};
} catch (...) {
  return {Kind::kUsage, "the command exited early; every process needs the same arguments"};
}

std::exception_ptr SerializedError::ToException() const {
  switch (kind) {
    case Kind::kUsage:
      return std::make_exception_ptr(UsageError(message));
    case Kind::kLocated:
      return std::make_exception_ptr(LocatedError(message));
    case Kind::kFile:
      return std::make_exception_ptr(
          RemoteError(FileError("", path, static_cast<int>(number)), message));
    case Kind::kDamage:
      return std::make_exception_ptr(RemoteError(DamageError(path, number, ""), message));
    case Kind::kInterrupted:
      return std::make_exception_ptr(Interrupted(message));
    case Kind::kOther:
      break;
  }
  return std::make_exception_ptr(Error(message));
}

}  // namespace ingot
