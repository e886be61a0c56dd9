#include <gtest/gtest.h>

#include <random>

#include "base/error.h"
#include "base/units.h"
#include "format/stream/decompress.h"
#include "tests/format/stream/packing.h"
#include "tests/support/folders.h"

namespace ingot {
namespace {

using enum Compression;

std::vector<Entry> EveryKind(std::string_view text, size_t member_bytes) {
  return {{"a.nt.gz", Pack(kGzip, text, member_bytes)},
          {"a.nt.zst", Pack(kZstd, text, member_bytes)},
          {"a.nt.bz2", Pack(kBzip2, text, member_bytes)},
          {"a.nt.xz", Pack(kXz, text, member_bytes)},
          {"a.nt.bgz", PackBgzf(text, std::min<size_t>(member_bytes, 60'000))}};
}

const OpenOptions kSettings[] = {{.threads = 1, .memory_bytes = 5 * kMiB},
                                 {.threads = 3, .memory_bytes = 5 * kMiB},
                                 {.threads = 3, .memory_bytes = 12 * kMiB},
                                 {.threads = 3, .memory_bytes = kAmpleMemory}};

std::string Unpack(Compression compression, std::string_view packed) {
  InputResources resources(2, kAmpleMemory);
  auto input = std::make_unique<Lookahead>(std::make_unique<MemorySource>(packed));
  return ReadAll(*Decompress(compression, std::move(input), "input", resources), 4099);
}

TEST(Compression, AllMembersAreReadAtAnyThreadCountAndMemory) {
  const TestFolder folder;
  for (const auto& [bytes, member_bytes, step] :
       {std::array<size_t, 3>{0, 1, 10}, {2'000, 97, 1}, {2'000'000, 1'100'000, 128 * kKiB}}) {
    const std::string text = SomeTriples(bytes);
    for (const Entry& file : EveryKind(text, member_bytes)) {
      const std::string path = folder.Write(file.name, file.content + std::string(bytes % 7, '\0'));
      for (const OpenOptions& options : kSettings) {
        EXPECT_TRUE(ReadOnlyDocument(path, options, step) == text)
            << file.name << ' ' << bytes << ' ' << options.threads << ' ' << options.memory_bytes;
      }
    }
  }
}

TEST(Compression, EmptyMembersAndSkippableFramesArePassed) {
  for (const Compression kind : {kGzip, kZstd, kBzip2, kXz}) {
    const std::string nothing =
        Pack(kind, "") + (kind == kZstd ? std::string("\x50\x2A\x4D\x18\2\0\0\0ab", 10) : "");
    std::string packed = nothing;
    packed.append(Pack(kind, "one")).append(nothing).append(nothing);
    EXPECT_EQ(Unpack(kind, packed.append(Pack(kind, "two")).append(nothing)), "onetwo");
  }
}

TEST(Compression, AGzipHeaderMayHoldALongName) {
  std::string packed = Pack(kGzip, "text");
  packed[3] = 8;
  packed.insert(10, std::string(70'000, 'n') + '\0');
  EXPECT_EQ(Unpack(kGzip, packed + packed), "texttext");
}

TEST(Compression, ACutAnywhereIsAnErrorThatNamesTheFile) {
  const TestFolder folder;
  for (const Entry& file : EveryKind(SomeTriples(200), SIZE_MAX)) {
    for (size_t size = 0; size < file.content.size(); ++size) {
      const std::string path = folder.Write(file.name, file.content.substr(0, size));
      for (const OpenOptions& options : {kSettings[0], kSettings[3]}) {
        EXPECT_TRUE(FaultOf(path, options).starts_with(path + ": ")) << file.name << ' ' << size;
      }
    }
  }
}

TEST(Compression, AFlippedBitIsAnErrorOrHarmless) {
  const TestFolder folder;
  const std::string text = SomeTriples(12'000);
  std::minstd_rand random(4);
  for (const Entry& file : EveryKind(text, 9'000)) {
    int faults = 0;
    for (int round = 0; round < 200; ++round) {
      std::string damaged = file.content;
      damaged[6 + random() % (damaged.size() - 6)] ^= static_cast<char>(1 << random() % 8);
      try {
        const std::string path = folder.Write(file.name, damaged);
        EXPECT_TRUE(ReadOnlyDocument(path, kSettings[round % 2 * 3]) == text) << file.name;
      } catch (const Error& error) {
        faults += std::string_view(error.what()).find(file.name) != std::string_view::npos;
      }
    }
    EXPECT_GT(faults, 180) << file.name;
  }
}

TEST(Compression, OtherBytesAfterTheLastMemberAreAnError) {
  const TestFolder folder;
  for (const Entry& file : EveryKind(SomeTriples(200), SIZE_MAX)) {
    for (const OpenOptions& options : kSettings) {
      const std::string path =
          folder.Write(file.name, file.content + "<urn:s> <urn:p> <urn:o> .\n");
      EXPECT_NE(FaultOf(path, options).find("other bytes follow"), std::string::npos) << file.name;
    }
  }
}

TEST(Compression, AWindowThatDoesNotFitNamesTheMemoryThatWouldDo) {
  const TestFolder folder;
  const std::string text = SomeTriples(1'000'000);
  for (const Compression kind : {kGzip, kZstd, kBzip2, kXz}) {
    const std::string path = folder.Write("a", Pack(kind, text));
    try {
      ReadOnlyDocument(path, {.memory_bytes = 200 * kKiB});
      ADD_FAILURE();
    } catch (const WindowTooLarge& needed) {
      EXPECT_TRUE(ReadOnlyDocument(path, {.memory_bytes = needed.memory_bytes}) == text);
    }
  }
}

TEST(Compression, OtherThreadsCanHelpWithinOneFile) {
  const TestFolder folder;
  const std::string text = SomeTriples(2'000'000);
  for (const std::string& packed :
       {Pack(kBzip2, text), Pack(kZstd, text, 300'000), PackBgzf(text, 60'000)}) {
    const auto documents =
        OpenDocuments(LocalFileSystem(), folder.Write("a", packed), kSettings[3]);
    ASSERT_TRUE(documents->Next());
    EXPECT_TRUE(documents->ReadAheadStep());
  }
}

TEST(Bzip2, DecodesWhatLibbz2Encodes) {
  std::minstd_rand random(7);
  for (int round = 0; round < 150; ++round) {
    const size_t alphabet = size_t{1} << random() % 9;
    const size_t longest_run = round % 3 == 0 ? 600 : round % 3 == 1 ? 6 : 1;
    const size_t size = 1 + random() % (1 << random() % 17);
    std::string text;
    while (text.size() < size) {
      const size_t run = 1 + random() % longest_run;
      text.append(run, static_cast<char>(255 - random() % alphabet));
    }
    if (round % 5 == 0) text += text + text;  // Its rotations repeat.
    EXPECT_TRUE(Unpack(kBzip2, Pack(kBzip2, text)) == text) << round;
  }
}

TEST(Bzip2, ABlockMayHoldTheNumberThatStartsBlocks) {
  // A block's header has one bit for each byte that it uses.
  std::string text;
  for (int bit = 0; bit < 48; ++bit) {
    if (0x314159265359 >> (47 - bit) & 1) text += static_cast<char>('@' + bit);
  }
  const std::string packed = Pack(kBzip2, text);
  EXPECT_EQ(Unpack(kBzip2, packed + packed), text + text);
}

TEST(Compression, NamesAreReadInAnyCase) {
  EXPECT_EQ(CompressionOfName("a.NT.GZ"), kGzip);
  EXPECT_EQ(CompressionOfName("a.gz/b"), kNone);
  EXPECT_EQ(WithoutCompressionSuffix("d/a.nq.zst"), "d/a.nq");
  EXPECT_EQ(WithoutCompressionSuffix("a.tgz"), "a.tar");
  EXPECT_EQ(WithoutCompressionSuffix("a.nq"), "a.nq");
}

}  // namespace
}  // namespace ingot
