#include <gtest/gtest.h>
#include <unistd.h>

#include "base/error.h"
#include "base/units.h"
#include "format/stream/input_files.h"
#include "tests/format/stream/test_inputs.h"
#include "tests/support/folders.h"

namespace ingot {
namespace {

using enum Compression;

constexpr char kTriple[] = "<urn:s> <urn:p> <urn:o> .\n";
const DocumentOpenOptions kOptions{.threads = 2, .memory_bytes = kAmpleMemory};

// Each document's IRI and text.
std::vector<NamedContent> ReadDocuments(DocumentIterator& documents) {
  std::vector<NamedContent> read;
  while (const std::optional<InputDocument> document = documents.Next()) {
    read.push_back({document->iri, ReadAll(*document->text)});
  }
  return read;
}

TEST(Archives, MembersComeInOrderAndOthersAreCounted) {
  const TestFolder folder;
  const std::vector<NamedContent> entries = {{"./d/", ""},
                                             {"./d/é 1.nt", kTriple},
                                             {"d/README", "Prefix your questions with RDF."},
                                             {"d/notes.txt", kTriple},
                                             {"d/.hidden/a.nt", "x"},
                                             {"d/catalog.xml", "<catalog xmlns='urn:c'/>"},
                                             {"d/a.ttl.bz2", CompressText(kBzip2, kTriple)},
                                             {"d/part-1.bz2", CompressText(kBzip2, kTriple)},
                                             {"d/in.zip", MakeArchive("zip", {{"b.nq", kTriple}})}};
  const std::string zip = MakeArchive("zip", entries);
  const std::string tar = CompressText(kGzip, MakeArchive("pax", entries));
  for (const auto& [name, content] : {NamedContent{"a.zip", zip}, {"a.tgz", tar}}) {
    const auto documents = OpenDocuments(LocalFileSystem(), folder.Write(name, content),
                                         {.threads = 2, .memory_bytes = 6 * kMiB});
    const std::string base = "file://" + folder / WithoutCompressionSuffix(name);
    const std::vector<NamedContent> read = ReadDocuments(*documents);
    ASSERT_EQ(read.size(), 4);
    EXPECT_TRUE(read[0].name.starts_with(base + "/d/") && read[0].name.ends_with("%201.nt"));
    EXPECT_EQ(read[1], (NamedContent{base + "/d/a.ttl", kTriple}));
    EXPECT_EQ(read[2], (NamedContent{base + "/d/part-1", kTriple}));
    EXPECT_EQ(read[3], (NamedContent{base + "/d/in.zip/b.nq", kTriple}));
    EXPECT_EQ(documents->ignored_members(), 4);
    EXPECT_TRUE(documents->IsArchive());

    const FilledPipe pipe(content);
    EXPECT_EQ(ReadDocuments(*OpenDocuments(LocalFileSystem(), pipe.path(), kOptions)),
              std::vector<NamedContent>(4, {"", kTriple}));
  }
}

TEST(Archives, TruncationAnywhereIsAnError) {
  const TestFolder folder;
  const std::vector<NamedContent> entries = {{"a.nt", kTriple}, {"b.txt", "other"}};
  const std::string tar = MakeArchive("pax", entries);
  for (const auto& [name, content] : {NamedContent{"a.zip", MakeArchive("zip", entries)},
                                      {"a.tar", tar.substr(0, tar.size() - 512)},
                                      {"a.tar.gz", CompressText(kGzip, tar)}}) {
    for (size_t size = 0; size < content.size(); size += name == "a.tar" ? 64 : 1) {
      const std::string path = folder.Write(name, content.substr(0, size));
      EXPECT_TRUE(ReadErrorOf(path, kOptions).starts_with(path)) << name << ' ' << size;
      if (size < 4 || name == "a.tar") continue;
      EXPECT_NE(ReadErrorOf(FilledPipe(content.substr(0, size)).path(), kOptions), "")
          << name << size;
    }
  }
}

TEST(Archives, DamageIsDetectedInUnreadMembers) {
  const TestFolder folder;
  const std::vector<NamedContent> entries = {{"a.txt", RandomTriples(3000)},
                                             {"b.nt", RandomTriples(3000)}};
  const std::string zip = MakeArchive("zip", entries);
  const std::string tar =
      CompressText(kGzip, MakeArchive("pax", entries) + std::string(300'000, '\0'));
  const auto flipped = [](std::string bytes, size_t at) {
    bytes.at(at) ^= 1;
    return bytes;
  };
  for (const std::string& damaged :
       {flipped(zip, 200), flipped(zip, zip.find("PK\3\4", 1) + 200),
        flipped(zip, zip.find("PK\3\4", 1)), flipped(tar, tar.size() - 6)}) {
    EXPECT_NE(ReadErrorOf(folder.Write("a", damaged), kOptions).find("damaged"), std::string::npos);
    EXPECT_NE(ReadErrorOf(FilledPipe(damaged).path(), kOptions).find("damaged"), std::string::npos);
  }
}

TEST(Archives, ConcatenatedTarsAreReadToTheEnd) {
  const TestFolder folder;
  const std::string tar = MakeArchive("pax", {{"a.nt", kTriple}});
  const auto documents = OpenDocuments(LocalFileSystem(), folder.Write("a", tar + tar), kOptions);
  EXPECT_EQ(ReadDocuments(*documents).size(), 2);
}

TEST(Archives, AZipMayHaveNoMembers) {
  const TestFolder folder;
  EXPECT_EQ(ReadErrorOf(folder.Write("a.zip", MakeArchive("zip", {})), kOptions), "");
}

TEST(Archives, NestingHasALimit) {
  const TestFolder folder;
  std::string compressed = kTriple;
  for (int layer = 0; layer < 8; ++layer) compressed = CompressText(kGzip, compressed);
  EXPECT_EQ(ReadOnlyDocument(folder.Write("a", compressed), kOptions), kTriple);
  EXPECT_NE(
      ReadErrorOf(folder.Write("a", CompressText(kGzip, compressed)), kOptions).find("nested"),
      std::string::npos);
}

TEST(Directories, AreSearchedInOrderDespiteLinkCycles) {
  const TestFolder folder;
  for (const char* name :
       {"b/2.NT", "b/1.ttl.gz", "a.nq", "c/part-0", "c/x.zip", "c/x.txt", ".git/a.nt", "b/.a.nt"}) {
    folder.Write(name, kTriple);
  }
  folder.Write("LICENSE", "# Licence\n\nAll yours.");
  ASSERT_EQ(symlink("..", (folder / "b/up").c_str()), 0);
  ASSERT_EQ(symlink("self", (folder / "b/self").c_str()), 0);

  uint64_t ignored_files = 0;
  std::string found;
  for (const InputFile& file :
       FindInputs(LocalFileSystem(), {folder.path(), folder / "c/x.txt"}, ignored_files)) {
    found += file.path.substr(folder.path().size());
    EXPECT_TRUE(file.repeatable && file.bytes == sizeof kTriple - 1);
  }
  EXPECT_EQ(found, "/a.nq/b/1.ttl.gz/b/2.NT/c/part-0/c/x.zip/c/x.txt");
  EXPECT_EQ(ignored_files, 5);
}

TEST(Directories, MissingDataIsAnErrorAndPipesAreNotRepeatable) {
  const TestFolder folder;
  uint64_t ignored_files = 0;
  EXPECT_THROW(FindInputs(LocalFileSystem(), {folder / "a.nt"}, ignored_files), Error);
  ASSERT_EQ(symlink("gone", (folder / "a.nt").c_str()), 0);
  EXPECT_THROW(FindInputs(LocalFileSystem(), {folder.path()}, ignored_files), Error);

  const FilledPipe pipe(kTriple);
  const auto found = FindInputs(LocalFileSystem(), {"-", pipe.path()}, ignored_files);
  EXPECT_FALSE(found.at(0).repeatable || found.at(1).repeatable);
}

}  // namespace
}  // namespace ingot
