// Edits a small image and makes its checksums right again, so that the readers meet bytes which no
// writer made. They may throw Error; they may not crash, hang or ask for boundless memory.
//
// The input is a list of edits of five bytes: target, two of position, kind, value.

#include <fmt/core.h>

#include <cerrno>
#include <map>

#include "base/hash.h"
#include "base/path.h"
#include "format/image/counts.h"
#include "format/image/image.h"
#include "format/image/parity.h"
#include "tools/storage/scan/scan.h"

namespace ingot {
namespace {

class MemoryFile final : public File {
 public:
  MemoryFile(std::string path, std::string& bytes) : path_(std::move(path)), bytes_(bytes) {}

  const std::string& path() const override { return path_; }
  uint64_t Size() const override { return bytes_.size(); }
  bool Seekable() const override { return true; }
  size_t ReadAt(uint64_t offset, std::span<char> into) const override {
    return offset < bytes_.size() ? bytes_.copy(into.data(), into.size(), offset) : 0;
  }
  size_t Read(std::span<char> into) override {
    const size_t size = ReadAt(read_, into);
    read_ += size;
    return size;
  }
  void Append(std::string_view bytes) override { bytes_ += bytes; }
  void StartWriteback() override {}
  void Close() override {}

 private:
  std::string path_;
  std::string& bytes_;
  uint64_t read_ = 0;
};

constexpr const char* kImage = "/image";

// One directory, whose files can be made and read.
class MemoryFiles final : public FileSystem {
 public:
  std::string& operator[](const std::string& path) { return files_[path]; }
  void Clear() { files_.clear(); }

  std::unique_ptr<File> Open(const std::string& path) override {
    if (!files_.contains(path)) throw FileError("open", path, ENOENT);
    return std::make_unique<MemoryFile>(path, files_[path]);
  }
  std::unique_ptr<File> Create(const std::string& path) override {
    return std::make_unique<MemoryFile>(path, files_[path] = "");
  }
  std::optional<FileInfo> Stat(const std::string& path) override {
    if (path == kImage) return FileInfo{FileInfo::Kind::kDirectory};
    if (!files_.contains(path)) return std::nullopt;
    return FileInfo{.bytes = files_[path].size()};
  }
  std::vector<std::string> List(const std::string&) override { return {}; }
  std::unique_ptr<File> Lock(const std::string& path) override { Refuse(path); }
  bool IsLocked(const std::string&) override { return false; }
  bool Exchange(const std::string& path, const std::string&) override { Refuse(path); }
  uint64_t FreeBytes(const std::string& path) override { Refuse(path); }
  void MakeDirectory(const std::string& path) override { Refuse(path); }
  void Rename(const std::string& path, const std::string&) override { Refuse(path); }
  bool Remove(const std::string& path) override { Refuse(path); }
  void Sync(const std::string&) override {}
  void Evict(const std::string&) override {}
  void WriteAt(const std::string& path, uint64_t, std::string_view) override { Refuse(path); }
  void Reserve(const std::string& path, uint64_t) override { Refuse(path); }

 private:
  [[noreturn]] static void Refuse(const std::string& path) {
    throw FileError("write", path, EROFS);
  }

  std::map<std::string, std::string> files_;
};

struct Block {
  DirectoryEntry entry;
  std::string bytes;
};

struct Sample {
  Manifest manifest;
  std::map<std::string, std::vector<Block>> blocks;

  void Add(MemoryFiles& files, std::string_view name, const Table& table) {
    const TableReader reader(files, table);
    BlockCursor cursor(reader, 0);
    for (cursor.SeekOrdinal(0); !cursor.AtEnd(); cursor.Next()) {
      blocks[std::string(name)].push_back({cursor.entry(), std::string(cursor.Read())});
    }
    ImageTable& added = manifest.tables[std::string(name)];
    const uint64_t block_bytes = added.table.block_bytes + table.block_bytes;
    const uint64_t plain_bytes = added.table.plain_bytes + table.plain_bytes;
    added.table = {
        {}, block_bytes, plain_bytes, std::max(added.table.largest_block, table.largest_block)};
  }
};

// Its blocks are compressed and plain, constant and varying, and few enough for edits to hit.
Sample MakeSample() {
  constexpr Id kTerms = 40;
  MemoryFiles files;
  const NewFile new_file = [&] { return files.Create("table"); };
  Sample sample;
  for (const int level : {0, 1}) {
    StringWriter writer(new_file, {.block_bytes = 64, .zstd_level = level});
    std::string before;
    for (Id i = 0; i < kTerms / 2; ++i) {
      const std::string term = fmt::format("<urn:{}:{:02}>", level, i);
      writer.Add(term, SharedPrefix(before, term));
      before = term;
    }
    sample.Add(files, kDictionaryTable, std::move(writer).Finish());
  }
  const auto add_rows = [&](std::string_view name, const std::vector<Row>& all) {
    RowWriter writer(new_file);
    for (size_t i = 0; i < all.size(); ++i) {
      Rows one(1);
      one.Add(all[i]);
      writer.Add(one.span());
      if (i % 35 == 2) writer.EndBlock();
    }
    sample.Add(files, name, std::move(writer).Finish());
  };
  constexpr auto kExplicit = static_cast<uint64_t>(Status::kExplicit);
  std::vector<Row> index;
  for (Id id = 1; id <= kTerms; ++id) index.push_back({1, id, 1 + id * id % kTerms, kExplicit});
  add_rows("pso", index);
  add_rows(kCountsTable, {{kPredicate, 1, kExplicit, kTerms}, {kGraph, 0, kExplicit, kTerms}});
  sample.manifest.statements = kTerms;
  return sample;
}

// Hands out its targets' numbers in turn, and applies the edits that name each.
class Editor {
 public:
  explicit Editor(std::string_view edits) : edits_(edits) {}

  std::string Edit(std::string bytes) {
    for (size_t at = 0; at + 5 <= edits_.size(); at += 5) {
      if (static_cast<uint8_t>(edits_[at]) % kTargets != target_) continue;
      const size_t place = LoadAs<uint16_t>(&edits_[at + 1]) % (bytes.size() + 1);
      const char value = edits_[at + 4];
      const int kind = edits_[at + 3] & 3;
      if (kind == 0) bytes.replace(place, 1, 1, value);
      if (kind == 1) bytes.insert(place, 1, value);
      if (kind == 2) bytes.erase(place, 1 + (value & 7));
      if (kind == 3) bytes.insert(place, 1 + (value & 7), '\xff');  // Makes a varint huge.
    }
    CHECK(target_++ < kTargets);
    return bytes;
  }

 private:
  static constexpr int kTargets = 32;

  std::string_view edits_;
  int target_ = 0;
};

BlockRef Append(std::string& file, std::string_view bytes) {
  file += bytes;
  return {file.size() - bytes.size(), bytes.size(), Checksum(bytes)};
}

// A part with two levels of directory.
Part WritePart(const std::vector<Block>& blocks, Editor& editor, std::string& file) {
  Part part{.first_key = blocks[0].entry.key, .depth = 2};
  std::vector<DirectoryEntry> root;
  for (size_t first = 0; first < blocks.size(); first += 3) {
    std::vector<DirectoryEntry> page;
    uint64_t items = 0;
    for (size_t i = first; i < std::min(first + 3, blocks.size()); ++i) {
      page.emplace_back(blocks[i].entry).ref = Append(file, editor.Edit(blocks[i].bytes));
      items += page.back().items;
    }
    root.push_back({page[0].key, items, Append(file, editor.Edit(EncodeDirectoryPage(page)))});
    part.items += items;
  }
  part.root = Append(file, editor.Edit(EncodeDirectoryPage(root)));
  return part;
}

void WriteImage(MemoryFiles& files, std::string_view edits) {
  static const Sample sample = MakeSample();
  Editor editor(edits);
  Manifest manifest = sample.manifest;
  for (const auto& [name, blocks] : sample.blocks) {
    std::string bytes;
    Part part = WritePart(blocks, editor, bytes);
    part.path = PartName(name, part);
    const std::string path = JoinPath(kImage, part.path);
    files[path] = bytes;
    manifest.tables[name].table.parts = {part};
    manifest.tables[name].parity_checksums = {
        WriteParity(*files.Open(path), *files.Create(ParityName(path)))};
  }
  std::string encoded = EncodeManifest(manifest);
  encoded = editor.Edit(encoded.substr(0, encoded.size() - sizeof(uint64_t)));
  AppendFixed(encoded, Checksum(encoded));
  files[JoinPath(kImage, kManifestName)] = encoded;
  files[JoinPath(kImage, ManifestCopyName(encoded))] = encoded;
}

bool Succeeds(const std::function<void()>& action) {
  try {
    action();
    return true;
  } catch (const Error&) {
    return false;
  }
}

void ReadTerms(const Image& image) {
  Dictionary dictionary(image);
  for (const Id id : {Id{1}, Id{39}, Id{2}, Id{20}, Id{21}, image.manifest().terms()}) {
    const std::string term(dictionary.Term(id));
    CHECK(dictionary.LowerBound(term) > 0);
  }
  dictionary.Find("<urn:1:" + std::string(kMaxKeyBytes, '0'));
}

void ReadRows(const TableReader& table) {
  RowCursor cursor(table);
  for (const Row& row : {Row{1, 30}, Row{}, Row{1, 3}, Row{2}}) {
    cursor.Seek(row);
    cursor.Skip(cursor.Peek(RowCursor::kMaxPeek).size);
  }
  cursor.SeekOrdinal(table.items() / 2);
  while (!cursor.Next().empty()) {
  }
}

void Fuzz(std::string_view edits) {
  static MemoryFiles files;
  files.Clear();
  WriteImage(files, edits);
  static Progress progress;
  static Job job(files, progress, {.threads = 1, .memory_bytes = kMinMemoryBytes});

  bool whole = false;
  Succeeds([&] { whole = ScanImage(job, kImage).intact(); });
  CHECK(whole || !edits.empty());
  std::optional<Image> image;
  bool read = Succeeds([&] { image.emplace(Image::Open(files, kImage)); });
  if (image) {
    read &= Succeeds([&] { ReadTerms(*image); });
    read &= Succeeds([&] { MostFrequentTerms(*image, kPredicate, 3); });
    for (const auto& [name, table] : image->manifest().tables) {
      if (name != kDictionaryTable)
        read &= Succeeds([&, &of = name] { ReadRows(*image->Find(of)); });
    }
  }
  CHECK(read || !whole);  // What passes a scan can be read.
}

}  // namespace
}  // namespace ingot

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  ingot::Fuzz({reinterpret_cast<const char*>(data), size});
  return 0;
}
