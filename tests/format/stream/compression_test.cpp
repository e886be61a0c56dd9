#include <gtest/gtest.h>

#include <random>

#include "base/error.h"
#include "base/units.h"
#include "format/stream/decompress.h"
#include "tests/format/stream/test_inputs.h"
#include "tests/support/folders.h"

namespace ingot {
namespace {

using enum Compression;

std::vector<NamedContent> CompressInAllFormats(std::string_view text, size_t member_bytes) {
  return {{"a.nt.gz", CompressText(kGzip, text, member_bytes)},
          {"a.nt.zst", CompressText(kZstd, text, member_bytes)},
          {"a.nt.bz2", CompressText(kBzip2, text, member_bytes)},
          {"a.nt.xz", CompressText(kXz, text, member_bytes)},
          {"a.nt.bgz", CompressBgzf(text, std::min<size_t>(member_bytes, 60'000))}};
}

const DocumentOpenOptions kSettings[] = {{.threads = 1, .memory_bytes = 5 * kMiB},
                                         {.threads = 3, .memory_bytes = 5 * kMiB},
                                         {.threads = 3, .memory_bytes = 12 * kMiB},
                                         {.threads = 3, .memory_bytes = kAmpleMemory}};

std::string DecompressText(Compression compression, std::string_view compressed) {
  stream::InputResources resources(2, kAmpleMemory);
  auto input = std::make_unique<PeekableSource>(std::make_unique<MemorySource>(compressed));
  return ReadAll(*stream::Decompress(compression, std::move(input), "input", resources), 4099);
}

TEST(Compression, AllMembersAreReadAtAnyThreadCountAndMemory) {
  const TestFolder folder;
  for (const auto& [bytes, member_bytes, step] :
       {std::array<size_t, 3>{0, 1, 10}, {2'000, 97, 1}, {2'000'000, 1'100'000, 128 * kKiB}}) {
    const std::string text = RandomTriples(bytes);
    for (const NamedContent& file : CompressInAllFormats(text, member_bytes)) {
      const std::string path = folder.Write(file.name, file.content + std::string(bytes % 7, '\0'));
      for (const DocumentOpenOptions& options : kSettings) {
        EXPECT_TRUE(ReadOnlyDocument(path, options, step) == text)
            << file.name << ' ' << bytes << ' ' << options.threads << ' ' << options.memory_bytes;
      }
    }
  }
}

TEST(Compression, EmptyMembersAndSkippableFramesAreSkipped) {
  for (const Compression kind : {kGzip, kZstd, kBzip2, kXz}) {
    const std::string empty_member =
        CompressText(kind, "") +
        (kind == kZstd ? std::string("\x50\x2A\x4D\x18\2\0\0\0ab", 10) : "");
    std::string compressed = empty_member;
    compressed.append(CompressText(kind, "one")).append(empty_member).append(empty_member);
    EXPECT_EQ(
        DecompressText(kind, compressed.append(CompressText(kind, "two")).append(empty_member)),
        "onetwo");
  }
}

TEST(Compression, AGzipHeaderMayHoldALongName) {
  std::string compressed = CompressText(kGzip, "text");
  compressed[3] = 8;
  compressed.insert(10, std::string(70'000, 'n') + '\0');
  EXPECT_EQ(DecompressText(kGzip, compressed + compressed), "texttext");
}

TEST(Compression, TruncationAnywhereIsAnErrorThatNamesTheFile) {
  const TestFolder folder;
  for (const NamedContent& file : CompressInAllFormats(RandomTriples(200), SIZE_MAX)) {
    for (size_t size = 0; size < file.content.size(); ++size) {
      const std::string path = folder.Write(file.name, file.content.substr(0, size));
      for (const DocumentOpenOptions& options : {kSettings[0], kSettings[3]}) {
        EXPECT_TRUE(ReadErrorOf(path, options).starts_with(path + ": "))
            << file.name << ' ' << size;
      }
    }
  }
}

TEST(Compression, AFlippedBitIsAnErrorOrHarmless) {
  const TestFolder folder;
  const std::string text = RandomTriples(12'000);
  std::minstd_rand random(4);
  for (const NamedContent& file : CompressInAllFormats(text, 9'000)) {
    int errors = 0;
    for (int round = 0; round < 200; ++round) {
      std::string damaged = file.content;
      damaged[6 + random() % (damaged.size() - 6)] ^= static_cast<char>(1 << random() % 8);
      try {
        const std::string path = folder.Write(file.name, damaged);
        EXPECT_TRUE(ReadOnlyDocument(path, kSettings[round % 2 * 3]) == text) << file.name;
      } catch (const WindowTooLargeError& error) {
        ADD_FAILURE() << error.what();
      } catch (const Error& error) {
        errors += std::string_view(error.what()).find(file.name) != std::string_view::npos;
      }
    }
    EXPECT_GT(errors, 180) << file.name;
  }
}

TEST(Compression, OtherBytesAfterTheLastMemberAreAnError) {
  const TestFolder folder;
  for (const NamedContent& file : CompressInAllFormats(RandomTriples(200), SIZE_MAX)) {
    for (const DocumentOpenOptions& options : kSettings) {
      const std::string path =
          folder.Write(file.name, file.content + "<urn:s> <urn:p> <urn:o> .\n");
      EXPECT_NE(ReadErrorOf(path, options).find("unexpected bytes follow"), std::string::npos)
          << file.name;
    }
  }
}

TEST(Compression, AWindowThatDoesNotFitReportsTheRequiredMemory) {
  const TestFolder folder;
  const std::string text = RandomTriples(1'000'000);
  for (const Compression kind : {kGzip, kZstd, kBzip2, kXz}) {
    const std::string path = folder.Write("a", CompressText(kind, text));
    try {
      ReadOnlyDocument(path, {.memory_bytes = 200 * kKiB});
      ADD_FAILURE();
    } catch (const WindowTooLargeError& error) {
      EXPECT_TRUE(ReadOnlyDocument(path, {.memory_bytes = error.required_bytes()}) == text);
    }
  }
}

TEST(InputMemory, AgreesWithAModelOfItsLimitsAndAdvice) {
  constexpr uint64_t kLimit = 1001;
  std::minstd_rand random(3);
  stream::InputMemory memory(kLimit);
  std::vector<MemoryReservation> reservations[2];  // Required memory, then read-ahead.
  uint64_t totals[2] = {0, 0};
  for (int step = 0; step < 5000; ++step) {
    SCOPED_TRACE(step);
    const size_t kind = random() % 2;
    const uint64_t bytes = random() % 400;
    const uint64_t available = 750 - std::min<uint64_t>(750, totals[0] + totals[1]);
    ASSERT_EQ(memory.read_ahead_available(), available);
    if (random() % 2 == 0) {
      if (reservations[kind].empty()) continue;
      totals[kind] -= reservations[kind].back().bytes();
      reservations[kind].pop_back();
    } else if (kind == 1) {
      std::optional<MemoryReservation> reservation = memory.TryReserveReadAhead(bytes);
      ASSERT_EQ(reservation.has_value(), bytes <= available);
      if (!reservation) continue;
      reservations[kind].push_back(std::move(*reservation));
      totals[kind] += bytes;
    } else if (totals[0] + totals[1] + bytes <= kLimit) {
      reservations[kind].emplace_back(&memory, bytes);
      totals[kind] += bytes;
    } else {
      try {
        memory.Reserve(bytes);
        FAIL();
      } catch (const WindowTooLargeError& error) {
        ASSERT_EQ(error.required_bytes(), (totals[0] + bytes) * (totals[1] > 0 ? 4 : 1));
      }
    }
  }
}

TEST(Compression, OtherThreadsCanHelpWithinOneFile) {
  const TestFolder folder;
  const std::string text = RandomTriples(2'000'000);
  for (const std::string& compressed :
       {CompressText(kBzip2, text), CompressText(kZstd, text, 300'000),
        CompressBgzf(text, 60'000)}) {
    const auto documents =
        OpenDocuments(LocalFileSystem(), folder.Write("a", compressed), kSettings[3]);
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
    EXPECT_TRUE(DecompressText(kBzip2, CompressText(kBzip2, text)) == text) << round;
  }
}

TEST(Bzip2, ABlockMayContainTheBlockMagicNumber) {
  // A block's header has one bit for each byte that it uses.
  std::string text;
  for (int bit = 0; bit < 48; ++bit) {
    if (0x314159265359 >> (47 - bit) & 1) text += static_cast<char>('@' + bit);
  }
  const std::string compressed = CompressText(kBzip2, text);
  EXPECT_EQ(DecompressText(kBzip2, compressed + compressed), text + text);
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
