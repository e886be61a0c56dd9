#pragma once

// The regular expressions of REGEX and REPLACE.

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

namespace re2 {
class RE2;
}

namespace ingot::sparql {

// An XPath regular expression, translated for RE2, which matches in linear time.
class Regex {
 public:
  // Returns an upper bound on the memory that the constructor uses while it runs.
  static uint64_t BytesToCompile(std::string_view pattern, std::string_view flags);

  Regex(std::string_view pattern, std::string_view flags);
  ~Regex();

  bool HasSource(std::string_view pattern, std::string_view flags) const {
    return pattern == pattern_ && flags == flags_;
  }
  // The reason why the expression did not compile, or an empty string.
  const std::string& error() const { return error_; }
  // An estimate of the memory that this object uses.
  size_t bytes() const;

  // Matches and Replace require that error() is empty.
  bool Matches(std::string_view text) const;
  // Returns nullopt where XPath raises an error: the pattern matches "", or the replacement is
  // malformed. `on_growth` is called with the size of the result so far, and may throw.
  std::optional<std::string> Replace(std::string_view text, std::string_view replacement,
                                     const std::function<void(size_t)>& on_growth) const;

 private:
  std::string pattern_;
  std::string flags_;
  std::string error_;
  std::unique_ptr<re2::RE2> compiled_;
};

}  // namespace ingot::sparql
