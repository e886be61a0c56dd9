#pragma once

// A plain reader of NativeStores, which shares no code with the writer. It reports whatever
// violates the format as a failure of the current test.

#include <array>
#include <cstdint>
#include <map>
#include <string>
#include <vector>

namespace ingot::nativestore {

// The subject, predicate, object, graph and flag of a statement.
using StoredRecord = std::array<uint32_t, 5>;

// Returns the records of the B-tree `name` (such as "triples-spoc") in the order of the tree.
// Checks the sizes and depths of the nodes, and the list of allocated nodes.
std::vector<StoredRecord> ReadTree(const std::string& folder, const std::string& name);

struct StoreContent {
  // Checks also that the hash table finds every value, that every value is needed, that both
  // indexes are sorted and equal, and that the list of graphs agrees with them.
  static StoreContent Read(const std::string& folder);

  // Sorted lines "s p o g". The default graph is "".
  std::vector<std::string> explicit_statements;
  std::vector<std::string> inferred_statements;
  std::map<std::string, std::string> prefixes;
  uint64_t values = 0;
  uint64_t overflow_buckets = 0;
};

}  // namespace ingot::nativestore
