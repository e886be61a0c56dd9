#pragma once

#include <ctime>

namespace ingot {

// Measures elapsed time on the monotonic clock, from construction or the last Restart.
class Stopwatch {
 public:
  double seconds() const { return Now() - start_; }
  void Restart() { start_ = Now(); }

 private:
  static double Now() {
    timespec now{};
    clock_gettime(CLOCK_MONOTONIC, &now);
    return static_cast<double>(now.tv_sec) + static_cast<double>(now.tv_nsec) * 1e-9;
  }

  double start_ = Now();
};

}  // namespace ingot
