#pragma once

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

// A regular expression of XPath, run by RE2 in time linear in the text.
class Regex {
 public:
  // At most how much memory the constructor takes while it runs.
  static uint64_t BytesToCompile(std::string_view pattern, std::string_view flags);

  Regex(std::string_view pattern, std::string_view flags);
  ~Regex();

  bool Is(std::string_view pattern, std::string_view flags) const {
    return pattern == pattern_ && flags == flags_;
  }
  // Why it can't be used, or empty.
  const std::string& fault() const { return fault_; }
  // About the memory that it holds.
  size_t bytes() const;

  // These require an empty fault.
  bool Matches(std::string_view text) const;
  // Empty where XPath has an error: the pattern matches "", or the replacement is ill-formed.
  // `on_growth` is given the size of the result so far, and may throw.
  std::optional<std::string> Replace(std::string_view text, std::string_view replacement,
                                     const std::function<void(size_t)>& on_growth) const;

 private:
  std::string pattern_;
  std::string flags_;
  std::string fault_;
  std::unique_ptr<re2::RE2> compiled_;
};

}  // namespace ingot::sparql
