// The parity of a part that is larger than those of the other tests' images.

#include "format/image/parity.h"

#include <gtest/gtest.h>

#include "base/bytes.h"
#include "base/hash.h"
#include "format/image/manifest.h"
#include "tests/support/folders.h"
#include "tools/storage/scan/part_check.h"

namespace ingot {
namespace {

TEST(Parity, EachWindowOfALargePartRestoresItsOwnDamage) {
  const TestFolder folder;
  FileSystem& files = LocalFileSystem();
  std::string whole;
  for (uint64_t i = 0; whole.size() < 17 * kMiB; ++i) AppendFixed(whole, Checksum("part", i));
  const ParityLayout layout(whole.size());
  ASSERT_GT(layout.windows, 1);
  const Part part{.path = folder.Write("a.part", whole), .root = {0, whole.size(), 0}};
  const std::unique_ptr<File> parity = files.Create(ParityName(part.path));
  const uint64_t checksum = WriteParity(*files.Open(part.path), *parity);
  parity->Close();

  Progress progress;
  Job job(files, progress, {1, kMinMemoryBytes});
  const PartCheck before = CheckPart(job, part, checksum, nullptr);
  ASSERT_FALSE(before.part || before.parity);

  constexpr uint64_t kFirstDamaged = 1'000'000;
  std::string damaged = whole;
  for (uint64_t window = 0; window < layout.windows; ++window) {
    const uint64_t start = window * layout.window_bytes() + kFirstDamaged;
    const uint64_t size = layout.stripe_bytes() - layout.unit_bytes;
    for (uint64_t at = start; at < start + size; ++at) damaged[at] ^= -1;
  }
  folder.Write("a.part", damaged);
  const std::unique_ptr<File> restored = files.Create(folder / "restored");
  const PartCheck after = CheckPart(job, part, checksum, restored.get());
  restored->Close();
  EXPECT_EQ(after.part.value_or(ImageDamage()).offset, kFirstDamaged);
  EXPECT_TRUE(after.restorable);
  EXPECT_TRUE(folder.Read("restored") == whole);
}

}  // namespace
}  // namespace ingot
