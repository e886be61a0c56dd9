#pragma once

// How a NativeStore encodes terms and strings.

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace ingot::nativestore {

// RDF4J 3.7 reads the length of a tag as a signed byte.
inline constexpr size_t kMaxLanguageTagBytes = 127;
// A value is read into one Java array, together with its length.
inline constexpr uint64_t kMaxValueBytes = (uint64_t{1} << 31) - 16;
inline constexpr size_t kMaxJavaUtfBytes = 65535;

// Returns the part of `iri` that RDF4J stores as a value of its own.
std::string_view NamespaceOf(std::string_view iri);

// Returns what Java's DataOutput.writeUTF writes, or nullopt if it would exceed kMaxJavaUtfBytes.
// Throws Error if `text` is not UTF-8. Requires: it has no U+0000, as IRIs and names do not.
std::optional<std::string> EncodeJavaUtf(std::string_view text);

// Turns one term after another into a value. The value of an IRI contains the id of its namespace,
// and that of a literal the id of its datatype. That other value is called its dependency.
class ValueEncoder {
 public:
  // Throws JobRejectedError if a NativeStore cannot hold `term`. Requires: `term` stays valid while
  // the other functions are called.
  void Encode(std::string_view term);

  // A namespace without angle brackets, a datatype with them, or nothing for a blank node.
  std::string_view dependency() const { return dependency_; }
  std::string_view language() const { return language_; }

  // Requires: dependency() is not empty.
  void SetDependencyId(uint64_t id);
  std::string_view value() const { return value_; }

 private:
  void EncodeLiteral(std::string_view term);

  std::string value_;
  std::string_view dependency_;
  std::string_view language_;
};

}  // namespace ingot::nativestore
