#include "tools/query/value/regex.h"

#include <re2/re2.h>

#include <utility>
#include <vector>

#include "format/rdf/characters.h"
#include "format/rdf/utf8.h"
#include "tools/query/value/builtins.h"

namespace ingot::sparql {
namespace {

constexpr int64_t kMaxProgramBytes = 2 << 20;

// Returns the members of the character class that an XPath escape stands for. The result is empty
// if RE2 gives the escape the same meaning.
std::string_view ClassOf(char escape) {
  static constexpr std::pair<char, std::string_view> kClasses[] = {
      {'d', R"(\p{Nd})"},          {'D', R"(\P{Nd})"},  {'w', R"(\p{L}\p{M}\p{N}\p{S})"},
      {'W', R"(\p{P}\p{Z}\p{C})"}, {'i', R"(\p{L}_:)"}, {'c', R"(\p{L}\p{M}\p{Nd}_:.\-\x{B7})"},
  };
  for (const auto& [letter, members] : kClasses) {
    if (letter == escape) return members;
  }
  return {};
}

// Returns nullopt for class subtraction and for \C in a class, which RE2 would misinterpret.
std::optional<std::string> Translate(std::string_view pattern, bool skip_space, bool dot_all) {
  std::string out;
  bool in_class = false;
  for (size_t i = 0; i < pattern.size(); ++i) {
    const char c = pattern[i];
    if (c == '\\' && i + 1 < pattern.size()) {
      const char escape = pattern[++i];
      if (const std::string_view members = ClassOf(escape); !members.empty()) {
        out.append(in_class ? "" : "[").append(members).append(in_class ? "" : "]");
      } else if (!in_class && (escape == 'I' || escape == 'C')) {
        out.append("[^").append(ClassOf(AsciiLower(escape))).append("]");
      } else if (escape == 'C') {
        return std::nullopt;  // RE2 would match one byte.
      } else {
        out += {c, escape};
      }
    } else if (in_class && pattern.substr(i).starts_with("-[")) {
      return std::nullopt;
    } else if (c == '.' && !in_class && !dot_all) {
      out += R"([^\n\r])";
    } else if (in_class || !skip_space || (c != ' ' && c != '\t' && c != '\r' && c != '\n')) {
      in_class = in_class ? c != ']' : c == '[';
      out += c;
    }
  }
  return out;
}

// Appends `replacement` with its group references expanded. Returns false if it is malformed.
bool Substitute(std::string& out, std::string_view replacement,
                const std::vector<re2::StringPiece>& groups,
                const std::function<void(size_t)>& on_growth) {
  for (size_t i = 0; i < replacement.size(); ++i) {
    const auto next = [&] { return i + 1 < replacement.size() ? replacement[i + 1] : '\0'; };
    if (replacement[i] == '\\') {
      if (next() != '\\' && next() != '$') return false;
      out += replacement[++i];
    } else if (replacement[i] == '$') {
      if (!IsAsciiDigit(next())) return false;
      size_t group = replacement[++i] - '0';
      while (IsAsciiDigit(next()) && group * 10 + (next() - '0') < groups.size()) {
        group = group * 10 + (replacement[++i] - '0');
      }
      if (group < groups.size()) out.append(groups[group].begin(), groups[group].end());
      CheckComputedSize(out.size());
      on_growth(out.size());
    } else {
      out += replacement[i];
    }
  }
  return true;
}

}  // namespace

uint64_t Regex::BytesToCompile(std::string_view pattern, std::string_view flags) {
  // RE2 builds the whole syntax tree before its limit on the program applies. An escape such as \w
  // becomes a set of several hundred ranges, and {m,n} becomes up to two nodes for each repetition.
  constexpr uint64_t kNodeBytes = 256;
  constexpr uint64_t kClassBytes = uint64_t{64} << 10;
  constexpr uint64_t kMaxRepetitions = 1000;
  uint64_t bytes = kNodeBytes * pattern.size() + 2 * flags.size();
  uint64_t number = 0;  // The value of the digits just before `at`.
  for (size_t at = 0; at < pattern.size(); ++at) {
    const char c = pattern[at];
    if (c == '}' || c == ',') bytes += kNodeBytes * number;
    number = IsAsciiDigit(c) ? std::min<uint64_t>(10 * number + (c - '0'), kMaxRepetitions) : 0;
    if (c == '\\' && ++at < pattern.size() &&
        std::string_view("pPwWiIcC").find(pattern[at]) != std::string_view::npos) {
      bytes += kClassBytes;
    } else if (c == '\\') {
      bytes += kClassBytes / 16;  // \d has a few dozen ranges.
    }
  }
  return bytes;
}

Regex::Regex(std::string_view pattern, std::string_view flags) : pattern_(pattern), flags_(flags) {
  const auto has = [&](char flag) { return flags.find(flag) != std::string_view::npos; };
  if (flags.find_first_not_of("smixq") != std::string_view::npos) {
    error_ = "the only valid flags are s, m, i, x and q";
    return;
  }
  const std::optional<std::string> source =
      has('q') ? RE2::QuoteMeta(pattern_) : Translate(pattern, has('x'), has('s'));
  if (!source) {
    error_ = "class subtraction and \\C inside a class are not supported";
    return;
  }
  RE2::Options options;
  options.set_log_errors(false);
  options.set_max_mem(kMaxProgramBytes);
  options.set_case_sensitive(!has('i'));
  options.set_dot_nl(has('s'));
  compiled_ = std::make_unique<RE2>((has('m') ? "(?m)" : "") + *source, options);
  if (!compiled_->ok()) error_ = compiled_->error();
}

Regex::~Regex() = default;

size_t Regex::bytes() const {
  // This covers the forward and reverse programs, and the states that matching builds from them.
  constexpr size_t kMinBytes = size_t{64} << 10;
  constexpr size_t kInstructionBytes = 32;
  const int instructions = error_.empty() ? compiled_->ProgramSize() : 0;
  // RE2 retains its syntax tree and copies of the pattern, even if compilation failed.
  return kMinBytes + kInstructionBytes * static_cast<size_t>(instructions) +
         BytesToCompile(pattern_, flags_) / 2;
}

bool Regex::Matches(std::string_view text) const {
  return compiled_->Match({text.data(), text.size()}, 0, text.size(), RE2::UNANCHORED, nullptr, 0);
}

std::optional<std::string> Regex::Replace(std::string_view text, std::string_view replacement,
                                          const std::function<void(size_t)>& on_growth) const {
  const bool verbatim = flags_.find('q') != std::string::npos;
  const int count = compiled_->NumberOfCapturingGroups() + 1;
  std::vector<re2::StringPiece> groups(count);
  std::string out;
  if (Matches("") || (!verbatim && !Substitute(out, replacement, groups, on_growth))) {
    return std::nullopt;
  }
  out.clear();
  size_t at = 0;
  while (compiled_->Match({text.data(), text.size()}, at, text.size(), RE2::UNANCHORED,
                          groups.data(), count)) {
    if (groups[0].empty()) return std::nullopt;  // A pattern such as \b has empty matches.
    const auto start = static_cast<size_t>(groups[0].data() - text.data());
    out += text.substr(at, start - at);
    if (verbatim) {
      out += replacement;
    } else {
      Substitute(out, replacement, groups, on_growth);
    }
    CheckComputedSize(out.size());
    on_growth(out.size());
    at = start + groups[0].size();
  }
  out += text.substr(at);
  return IsValidUtf8(out) ? std::optional(std::move(out)) : std::nullopt;
}

}  // namespace ingot::sparql
