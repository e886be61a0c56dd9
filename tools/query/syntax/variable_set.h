#pragma once

// Query variables, and sets of them as bitmaps.

#include <algorithm>
#include <bit>
#include <cstdint>
#include <vector>

namespace ingot::sparql {

// A variable's number, which is also its column in every solution.
using Variable = uint32_t;
inline constexpr Variable kNoVariable = ~Variable{0};

class VariableSet {
 public:
  VariableSet() = default;
  explicit VariableSet(const std::vector<Variable>& variables);

  // kNoVariable is never a member, and adding it does nothing.
  bool Contains(Variable variable) const {
    return variable / 64 < words_.size() && (words_[variable / 64] >> variable % 64 & 1) != 0;
  }
  void Add(Variable variable);
  bool empty() const { return IsSubsetOf({}); }
  bool IsSubsetOf(const VariableSet& other) const;
  std::vector<Variable> ToVector() const;

  VariableSet& operator|=(const VariableSet& other);
  VariableSet operator|(const VariableSet& other) const;
  VariableSet operator&(const VariableSet& other) const;
  VariableSet operator-(const VariableSet& other) const;

 private:
  uint64_t Word(size_t index) const { return index < words_.size() ? words_[index] : 0; }

  std::vector<uint64_t> words_;
};

}  // namespace ingot::sparql
