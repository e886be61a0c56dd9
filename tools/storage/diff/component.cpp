#include "tools/storage/diff/component.h"

#include <algorithm>
#include <numeric>

#include "base/bytes.h"

namespace ingot::diff {

void Component::Renumber() {
  std::vector<uint32_t> distinct = uses;
  std::ranges::sort(distinct);
  distinct.erase(std::unique(distinct.begin(), distinct.end()), distinct.end());
  for (uint32_t& node : uses) {
    node = static_cast<uint32_t>(std::ranges::lower_bound(distinct, node) - distinct.begin());
  }
  nodes = static_cast<uint32_t>(distinct.size());
}

std::string Component::Serialize(std::span<const uint32_t> labels) const {
  std::vector<uint32_t> order(statements());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, [&](uint32_t a, uint32_t b) {
    if (patterns[a] != patterns[b]) return patterns[a] < patterns[b];
    return std::ranges::lexicographical_compare(
        NodesOf(a), NodesOf(b), [&](uint32_t x, uint32_t y) { return labels[x] < labels[y]; });
  });
  std::string serialization;
  const auto add = [&](uint64_t number) { AppendVarint(serialization, number + 1); };
  add(nodes);
  add(statements());
  for (const uint32_t statement : order) {
    for (const uint64_t word : patterns[statement]) add(word);
    add(NodesOf(statement).size());
    for (const uint32_t node : NodesOf(statement)) add(labels[node]);
  }
  return serialization;
}

Component Component::Deserialize(std::string_view serialization) {
  ByteReader reader(serialization);
  const auto next = [&] { return reader.Varint() - 1; };
  Component component;
  component.nodes = static_cast<uint32_t>(next());
  for (uint64_t left = next(); left > 0; --left) {
    Pattern pattern;
    for (uint64_t& word : pattern) word = next();
    for (uint64_t count = next(); count > 0; --count) {
      component.uses.push_back(static_cast<uint32_t>(next()));
    }
    component.EndStatement(pattern);
  }
  return component;
}

}  // namespace ingot::diff
