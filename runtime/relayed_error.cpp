#include "runtime/relayed_error.h"

#include <new>

#include "base/error.h"

namespace ingot {
namespace {

// For the classes that make up their own message.
template <class Base>
class Reworded final : public Base {
 public:
  Reworded(Base base, const std::string& message) : Base(std::move(base)), message_(message) {}
  const char* what() const noexcept override { return message_.what(); }

 private:
  Error message_;
};

}  // namespace

RelayedError RelayedError::Of(const std::exception_ptr& error) try {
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
  return {Kind::kOther, "the system refused more memory. Give a lower --memory."};
} catch (const std::exception& other) {
  return {Kind::kOther, other.what()};
} catch (...) {
  return {Kind::kUsage, "the command ended before its work; every rank needs the same arguments"};
}

std::exception_ptr RelayedError::ToException() const {
  switch (kind) {
    case Kind::kUsage:
      return std::make_exception_ptr(UsageError(message));
    case Kind::kLocated:
      return std::make_exception_ptr(LocatedError(message));
    case Kind::kFile:
      return std::make_exception_ptr(
          Reworded(FileError("", path, static_cast<int>(number)), message));
    case Kind::kDamage:
      return std::make_exception_ptr(Reworded(DamageError(path, number, ""), message));
    case Kind::kInterrupted:
      return std::make_exception_ptr(Interrupted(message));
    case Kind::kOther:
      break;
  }
  return std::make_exception_ptr(Error(message));
}

}  // namespace ingot
