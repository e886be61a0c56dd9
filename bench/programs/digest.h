#pragma once

#include <algorithm>
#include <cinttypes>
#include <cstdio>
#include <cstring>
#include <string>
#include <string_view>

#include "bench/programs/random.h"

namespace ingot::bench {

// A digest of N-Quads lines. It ignores their order and the labels of blank nodes.
class Digest {
 public:
  void Add(std::string_view line) {
    ++count_;
    sum_ += Hash(line.find("_:") == std::string_view::npos ? line : WithoutLabels(line));
  }
  uint64_t count() const { return count_; }
  void Print(FILE* to) const { std::fprintf(to, "%" PRIu64 " %016" PRIx64 "\n", count_, sum_); }

 private:
  std::string_view WithoutLabels(std::string_view line) {
    scratch_.clear();
    bool in_label = false;
    for (size_t i = 0; i < line.size(); ++i) {
      if (line[i] == ' ') in_label = false;
      if (line.substr(i, 2) == "_:" && (i == 0 || line[i - 1] == ' ')) in_label = true;
      if (!in_label) scratch_ += line[i];
    }
    return scratch_;
  }
  static uint64_t Hash(std::string_view text) {
    uint64_t h = text.size();
    for (size_t i = 0; i < text.size(); i += 8) {
      uint64_t word = 0;
      std::memcpy(&word, text.data() + i, std::min<size_t>(8, text.size() - i));
      h = Mix(h ^ word);
    }
    return h;
  }

  std::string scratch_;
  uint64_t count_ = 0;
  uint64_t sum_ = 0;
};

}  // namespace ingot::bench
