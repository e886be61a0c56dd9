#include "tools/query/syntax/variable_set.h"

namespace ingot::sparql {

VariableSet::VariableSet(const std::vector<Variable>& variables) {
  for (const Variable variable : variables) Add(variable);
}

void VariableSet::Add(Variable variable) {
  if (variable == kNoVariable) return;
  if (variable / 64 >= words_.size()) words_.resize(variable / 64 + 1);
  words_[variable / 64] |= uint64_t{1} << variable % 64;
}

bool VariableSet::IsSubsetOf(const VariableSet& other) const {
  for (size_t i = 0; i < words_.size(); ++i) {
    if ((words_[i] & ~other.Word(i)) != 0) return false;
  }
  return true;
}

std::vector<Variable> VariableSet::ToVector() const {
  std::vector<Variable> list;
  for (size_t i = 0; i < words_.size(); ++i) {
    for (uint64_t word = words_[i]; word != 0; word &= word - 1) {
      list.push_back(static_cast<Variable>(i * 64 + std::countr_zero(word)));
    }
  }
  return list;
}

VariableSet& VariableSet::operator|=(const VariableSet& other) {
  words_.resize(std::max(words_.size(), other.words_.size()));
  for (size_t i = 0; i < other.words_.size(); ++i) words_[i] |= other.words_[i];
  return *this;
}

VariableSet VariableSet::operator|(const VariableSet& other) const {
  VariableSet result = *this;
  result |= other;
  return result;
}

VariableSet VariableSet::operator&(const VariableSet& other) const {
  VariableSet result = *this;
  for (size_t i = 0; i < words_.size(); ++i) result.words_[i] &= other.Word(i);
  return result;
}

VariableSet VariableSet::operator-(const VariableSet& other) const {
  VariableSet result = *this;
  for (size_t i = 0; i < words_.size(); ++i) result.words_[i] &= ~other.Word(i);
  return result;
}

}  // namespace ingot::sparql
