#include "tests/tools/export/stores/nativestore/store_reader.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <set>

#include "base/file_system.h"
#include "base/path.h"
#include "format/rdf/term.h"
#include "format/rdf/utf8.h"
#include "format/rdf/vocabulary.h"

namespace ingot::nativestore {
namespace {

// A read beyond the end of `bytes` throws.
uint64_t NumberAt(std::string_view bytes, uint64_t offset, uint64_t size = 4) {
  uint64_t number = 0;
  for (uint64_t i = 0; i < size; ++i) {
    number = number << 8 | static_cast<uint8_t>(bytes.at(offset + i));
  }
  return number;
}

std::string FileWithMagic(const std::string& folder, const std::string& name,
                          const std::string& magic) {
  std::string bytes = ReadFile(LocalFileSystem(), JoinPath(folder, name));
  EXPECT_EQ(bytes.substr(0, 4), magic + '\1') << name;
  return bytes;
}

uint32_t BitwiseCrc(std::string_view bytes) {
  uint32_t crc = ~0U;
  for (const char byte : bytes) {
    crc ^= static_cast<uint8_t>(byte);
    for (int bit = 0; bit < 8; ++bit) crc = crc >> 1 ^ (crc & 1) * 0xedb88320;
  }
  return ~crc;
}

// Decodes what Java's writeUTF wrote at `offset`, and moves past it.
std::string ReadJavaUtf(std::string_view bytes, uint64_t& offset) {
  const uint64_t end = offset + 2 + NumberAt(bytes, offset, 2);
  std::string text;
  char32_t high = 0;
  for (offset += 2; offset < end;) {
    auto unit = static_cast<char32_t>(NumberAt(bytes, offset++, 1));
    EXPECT_LT(unit, 0xf0U);
    int more = unit < 0x80 ? 0 : unit < 0xe0 ? 1 : 2;
    if (more > 0) unit &= 0x3fU >> more;
    for (; more > 0; --more) unit = unit << 6 | (NumberAt(bytes, offset++, 1) & 0x3f);
    if (unit >> 10 == 0xd800 >> 10) {
      high = unit;
    } else {
      const bool low = unit >> 10 == 0xdc00 >> 10;
      AppendUtf8(text, low ? 0x10000 + ((high & 0x3ff) << 10) + (unit & 0x3ff) : unit);
    }
  }
  return text;
}

struct TreeWalk {
  void Visit(uint64_t node, int depth) {
    ASSERT_TRUE(nodes.insert(node).second);
    const std::string_view block = std::string_view(file).substr(node * 2048, 2048);
    const uint64_t count = NumberAt(block, 0);
    ASSERT_GE(count, depth == 0 ? 1U : 48U);
    ASSERT_LE(count, 97U);
    const bool leaf = NumberAt(block, 4) == 0;
    if (leaf) leaf_depths.insert(depth);
    for (uint64_t i = 0, at = 4;; ++i, at += 21) {
      ASSERT_EQ(NumberAt(block, at) == 0, leaf);
      if (!leaf) Visit(NumberAt(block, at), depth + 1);
      if (i == count) break;
      StoredRecord& record = records.emplace_back();
      for (size_t f = 0; f < 5; ++f) {
        record[f] = static_cast<uint32_t>(NumberAt(block, at + 4 + 4 * f, f < 4 ? 4 : 1));
      }
    }
    EXPECT_EQ(block.find_first_not_of('\0', 8 + 21 * count), std::string_view::npos);
  }

  std::string file;
  std::set<uint64_t> nodes;
  std::set<int> leaf_depths;
  std::vector<StoredRecord> records;
};

class ValueFiles {
 public:
  explicit ValueFiles(const std::string& folder)
      : hashes_(FileWithMagic(folder, "values.hash", "nhf")), buckets_(NumberAt(hashes_, 4)) {
    const std::string data = FileWithMagic(folder, "values.dat", "ndf");
    const std::string offsets = FileWithMagic(folder, "values.id", "nif");
    uint64_t bytes = 4;
    for (uint64_t at = 8; at < offsets.size(); at += 8) {
      const uint64_t offset = NumberAt(offsets, at, 8);
      values_.push_back(data.substr(offset + 4, NumberAt(data, offset)));
      bytes += 4 + values_.back().size();
    }
    EXPECT_EQ(bytes, data.size());
    EXPECT_EQ(NumberAt(hashes_, 8), 8U);
    EXPECT_EQ(NumberAt(hashes_, 12), size());
    EXPECT_LT(size() + 1, 6 * buckets_) << "The first insert would double the table.";
    EXPECT_EQ((hashes_.size() - 16) % 68, 0U);
    for (uint64_t id = 1; id <= size(); ++id) EXPECT_EQ(Find(values_[id - 1]), id);
    CheckChains();
  }

  uint64_t size() const { return values_.size(); }
  uint64_t overflow_buckets() const { return (hashes_.size() - 16) / 68 - buckets_; }
  uint64_t values_read() const { return read_.size(); }

  std::string Term(uint64_t id) {
    const std::string_view value = Value(id);
    if (value.at(0) == 2) return "_:" + std::string(value.substr(1));
    if (value[0] == 1) return Iri(Value(NumberAt(value, 1)), value.substr(5));
    EXPECT_EQ(value[0], 3);
    const std::string datatype = Term(NumberAt(value, 1));
    const std::string_view tag = value.substr(6, NumberAt(value, 5, 1));
    EXPECT_EQ(datatype == rdf::kLangString, !tag.empty());
    std::string term;
    if (tag.empty()) AppendTypedLiteral(term, value.substr(6), datatype);
    if (!tag.empty()) AppendLanguageLiteral(term, value.substr(6 + tag.size()), tag);
    return term;
  }

 private:
  static std::string Iri(std::string_view start, std::string_view local_name) {
    const std::string iri = std::string(start).append(local_name);
    size_t last = iri.find('#');
    for (const char mark : {'/', ':'}) last = last == std::string::npos ? iri.rfind(mark) : last;
    EXPECT_EQ(last + 1, start.size()) << iri;
    return '<' + iri + '>';
  }

  std::string_view Value(uint64_t id) {
    read_.insert(id);
    return values_.at(id - 1);
  }

  // Returns the offsets of a bucket and its overflow buckets.
  std::vector<uint64_t> Chain(uint64_t bucket) const {
    std::vector<uint64_t> chain{16 + 68 * bucket};
    while (const uint64_t next = NumberAt(hashes_, chain.back() + 64)) {
      chain.push_back(16 + 68 * (buckets_ + next - 1));
    }
    return chain;
  }

  uint64_t Find(const std::string& value) const {
    const uint32_t hash = BitwiseCrc(value);
    const auto buckets = static_cast<int64_t>(buckets_);
    const int64_t bucket = (static_cast<int32_t>(hash) % buckets + buckets) % buckets;
    for (const uint64_t start : Chain(static_cast<uint64_t>(bucket))) {
      for (uint64_t at = start; at < start + 64; at += 8) {
        const uint64_t id = NumberAt(hashes_, at + 4);
        if (NumberAt(hashes_, at) == hash && values_.at(id - 1) == value) return id;
      }
    }
    return 0;
  }

  // Each overflow bucket is in one chain, and each value in one slot.
  void CheckChains() const {
    std::set<uint64_t> seen;
    uint64_t slots = 0;
    for (uint64_t bucket = 0; bucket < buckets_; ++bucket) {
      for (const uint64_t start : Chain(bucket)) {
        EXPECT_TRUE(seen.insert(start).second);
        for (uint64_t at = start; at < start + 64; at += 8) {
          if (NumberAt(hashes_, at, 8) != 0) ++slots;
        }
      }
    }
    EXPECT_EQ(seen.size(), buckets_ + overflow_buckets());
    EXPECT_EQ(slots, size());
  }

  std::string hashes_;
  uint64_t buckets_;
  std::vector<std::string> values_;
  std::set<uint64_t> read_;
};

std::map<std::string, uint64_t> ReadGraphSizes(const std::string& folder) {
  const std::string file = FileWithMagic(folder, "contexts.dat", "ncf");
  std::map<std::string, uint64_t> sizes;
  uint64_t graphs = 0;
  for (uint64_t at = 8; at < file.size(); ++graphs) {
    const uint64_t size = NumberAt(file, at, 8);
    const bool iri = NumberAt(file, at + 8, 1) == 1;
    const std::string name = ReadJavaUtf(file, at += 9);
    sizes[iri ? '<' + name + '>' : "_:" + name] = size;
  }
  EXPECT_EQ(graphs, sizes.size());
  EXPECT_EQ(graphs, NumberAt(file, 4));
  return sizes;
}

}  // namespace

std::vector<StoredRecord> ReadTree(const std::string& folder, const std::string& name) {
  TreeWalk walk{.file = FileWithMagic(folder, name + ".dat", "btf")};
  EXPECT_EQ(NumberAt(walk.file, 4), 2048U);
  EXPECT_EQ(NumberAt(walk.file, 8), 17U);
  if (const uint64_t root = NumberAt(walk.file, 12)) walk.Visit(root, 0);
  EXPECT_LE(walk.leaf_depths.size(), 1U);
  EXPECT_EQ(walk.file.size(), walk.nodes.empty() ? 16 : (walk.nodes.size() + 1) * 2048);
  const std::string bits = FileWithMagic(folder, name + ".alloc", "anf").substr(4);
  std::set<uint64_t> allocated;
  for (uint64_t bit = 0; bit < 8 * bits.size(); ++bit) {
    if ((bits[bit / 8] & 0x80 >> bit % 8) != 0) allocated.insert(bit);
  }
  EXPECT_TRUE(allocated == walk.nodes);
  return std::move(walk.records);
}

StoreContent StoreContent::Read(const std::string& folder) {
  const std::vector<StoredRecord> spoc = ReadTree(folder, "triples-spoc");
  std::vector<StoredRecord> sorted = spoc;
  std::ranges::sort(sorted);
  EXPECT_TRUE(sorted == spoc);
  std::ranges::sort(sorted, {}, [](const auto& r) { return std::array{r[1], r[2], r[0], r[3]}; });
  EXPECT_TRUE(sorted == ReadTree(folder, "triples-posc"));

  ValueFiles values(folder);
  StoreContent content{.values = values.size(), .overflow_buckets = values.overflow_buckets()};
  std::map<std::string, uint64_t> graph_sizes;
  for (const auto& [s, p, o, g, flag] : spoc) {
    EXPECT_LE(flag, 1U);
    const std::string graph = g == 0 ? "" : values.Term(g);
    if (g != 0) ++graph_sizes[graph];
    (flag == 1 ? content.explicit_statements : content.inferred_statements)
        .push_back(values.Term(s) + ' ' + values.Term(p) + ' ' + values.Term(o) + ' ' + graph);
  }
  std::ranges::sort(content.explicit_statements);
  std::ranges::sort(content.inferred_statements);
  EXPECT_EQ(values.values_read(), values.size());
  EXPECT_TRUE(graph_sizes == ReadGraphSizes(folder));

  const std::string namespaces = FileWithMagic(folder, "namespaces.dat", "nnf");
  for (uint64_t at = 4; at < namespaces.size();) {
    const std::string iri = ReadJavaUtf(namespaces, at);
    content.prefixes[ReadJavaUtf(namespaces, at)] = iri;
  }
  return content;
}

}  // namespace ingot::nativestore
