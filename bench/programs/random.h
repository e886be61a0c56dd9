#pragma once

#include <cmath>
#include <cstdint>

namespace ingot::bench {

inline uint64_t Mix(uint64_t x) {
  x = (x ^ (x >> 30)) * 0xbf58476d1ce4e5b9;
  x = (x ^ (x >> 27)) * 0x94d049bb133111eb;
  return x ^ (x >> 31);
}

// A random generator that gives the same numbers on every run.
class Random {
 public:
  uint64_t Next() { return Mix(state_ += 0x9e3779b97f4a7c15); }
  uint64_t Below(uint64_t n) { return Next() % n; }
  bool Percent(unsigned chance) { return Below(100) < chance; }
  // Zipf's law over [0, n).
  uint64_t Skewed(uint64_t n) {
    const double unit = static_cast<double>(Next() >> 11) * 0x1p-53;
    return static_cast<uint64_t>(std::exp(unit * std::log(static_cast<double>(n) + 1))) - 1;
  }

 private:
  uint64_t state_ = 0;
};

}  // namespace ingot::bench
