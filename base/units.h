#pragma once

// Parses and formats sizes, counts and durations for users.

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace ingot {

inline constexpr uint64_t kKiB = uint64_t{1} << 10;
inline constexpr uint64_t kMiB = uint64_t{1} << 20;
inline constexpr uint64_t kGiB = uint64_t{1} << 30;

// Parses a size such as "512M", "1.5G" or "64 MiB". The suffixes are powers of 1024.
std::optional<uint64_t> ParseSize(std::string_view text);
// Parses a count such as "1000", "100k" or "20m". The suffixes are powers of 1000.
std::optional<uint64_t> ParseCount(std::string_view text);

std::string FormatSize(uint64_t bytes);        // "1.4 GB"
std::string FormatSizeOption(uint64_t bytes);  // "1434M", rounded up for use with --memory
std::string FormatCount(uint64_t count);       // "10,000,000"
std::string FormatDuration(double seconds);    // "0.42 s", "3 min 20 s"
// Returns a count with its noun, such as "1 file" or "2,000 files".
std::string FormatCountOf(uint64_t count, std::string_view noun);

}  // namespace ingot
