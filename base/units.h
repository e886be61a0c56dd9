#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace ingot {

inline constexpr uint64_t kKiB = uint64_t{1} << 10;
inline constexpr uint64_t kMiB = uint64_t{1} << 20;
inline constexpr uint64_t kGiB = uint64_t{1} << 30;

// "512M", "1.5G", "64 MiB": powers of 1024.
std::optional<uint64_t> ParseSize(std::string_view text);
// "1000", "100k", "20m": powers of 1000.
std::optional<uint64_t> ParseCount(std::string_view text);

std::string FormatSize(uint64_t bytes);        // "1.4 GB"
std::string FormatSizeOption(uint64_t bytes);  // "1434M": rounded up, as --memory takes it.
std::string FormatCount(uint64_t count);       // "10,000,000"
std::string FormatDuration(double seconds);    // "0.42 s", "3 min 20 s"
// "1 file", "2,000 files"
std::string Counted(uint64_t count, std::string_view noun);

}  // namespace ingot
