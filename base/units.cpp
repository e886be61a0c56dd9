#include "base/units.h"

#include <fmt/core.h>

#include <charconv>
#include <cmath>

namespace ingot {
namespace {

std::optional<uint64_t> ParseScaled(std::string_view text, double step, bool of_bytes) {
  double value = 0;
  const char* const end = text.data() + text.size();
  const auto [rest, error] = std::from_chars(text.data(), end, value, std::chars_format::fixed);
  if (error != std::errc()) return std::nullopt;
  std::string unit;
  for (const char c : std::string_view(rest, end)) {
    if (c != ' ') unit += c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  }
  if (of_bytes && unit.size() == 3 && unit.ends_with("ib")) unit.resize(1);
  if (of_bytes && unit.ends_with('b')) unit.pop_back();
  if (!unit.empty()) {
    const size_t power = std::string_view("kmgt").find(unit[0]);
    if (unit.size() > 1 || power == std::string_view::npos) return std::nullopt;
    value *= std::pow(step, static_cast<double>(power + 1));
  } else if (value != std::floor(value)) {
    return std::nullopt;
  }
  if (!(value >= 0 && value < 0x1p62)) return std::nullopt;
  return static_cast<uint64_t>(std::llround(value));
}

}  // namespace

std::optional<uint64_t> ParseSize(std::string_view text) { return ParseScaled(text, 1024, true); }

std::optional<uint64_t> ParseCount(std::string_view text) { return ParseScaled(text, 1000, false); }

std::string FormatSize(uint64_t bytes) {
  if (bytes < 1000) return fmt::format("{} B", bytes);
  double value = static_cast<double>(bytes) / 1024;
  const char* unit = "KMGTPE";
  for (; value >= 1000; ++unit) value /= 1024;
  return fmt::format("{:.{}f} {}B", value, value < 100 ? 1 : 0, *unit);
}

std::string FormatSizeOption(uint64_t bytes) {
  const uint64_t mebibytes = (bytes + kMiB - 1) / kMiB;
  if (mebibytes % 1024 != 0 && mebibytes < 4096) return fmt::format("{}M", mebibytes);
  return fmt::format("{}G", (mebibytes + 1023) / 1024);
}

std::string FormatCount(uint64_t count) {
  if (count < 1000) return std::to_string(count);
  return fmt::format("{},{:03}", FormatCount(count / 1000), count % 1000);
}

std::string FormatDuration(double seconds) {
  if (seconds < 59.5) return fmt::format("{:.{}f} s", seconds, seconds < 10 ? 2 : 0);
  const int64_t whole = std::llround(seconds);
  if (whole < 3600) return fmt::format("{} min {} s", whole / 60, whole % 60);
  return fmt::format("{} h {} min", whole / 3600, whole % 3600 / 60);
}

std::string FormatCountOf(uint64_t count, std::string_view noun) {
  return fmt::format("{} {}{}", FormatCount(count), noun, count == 1 ? "" : "s");
}

}  // namespace ingot
