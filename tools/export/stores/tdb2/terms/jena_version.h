#pragma once

// The Jena releases that a database is written for.

#include <climits>
#include <compare>
#include <string_view>

namespace ingot::tdb2 {

// No patch release has changed how terms are stored.
struct JenaRelease {
  int major = 0;
  int minor = 0;

  auto operator<=>(const JenaRelease&) const = default;  // NOLINT(modernize-use-nullptr)
};

// A range of releases: one for "5.4", every 5.x for "5", and all supported ones by default.
class JenaVersion {
 public:
  JenaVersion() = default;
  // Parses a value of --jena-version, which may be empty. Throws UsageError.
  static JenaVersion Parse(std::string_view text);

  JenaRelease first() const { return first_; }
  JenaRelease last() const { return last_; }

  // For a term that is stored differently from `release` on, returns whether the new form applies.
  // Calls ThrowAmbiguous if the range has releases on both sides.
  bool IsAtLeast(JenaRelease release, std::string_view term, std::string_view change) const {
    if (first_ < release && last_ >= release) ThrowAmbiguous(release, term, change);
    return first_ >= release;
  }

  // Throws the UsageError that asks for a narrower range. `change` completes the sentence
  // "Jena X.Y and later ...".
  [[noreturn]] static void ThrowAmbiguous(JenaRelease release, std::string_view term,
                                          std::string_view change);

 private:
  JenaRelease first_ = {4, 0};
  JenaRelease last_ = {6, INT_MAX};
};

}  // namespace ingot::tdb2
