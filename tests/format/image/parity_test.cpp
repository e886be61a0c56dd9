// Tests parity on a part with several windows, which the images of other tests are too small for.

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
  std::string intact;
  for (uint64_t i = 0; intact.size() < 17 * kMiB; ++i) AppendFixed(intact, Checksum("part", i));
  const ParityLayout layout(intact.size());
  ASSERT_GT(layout.windows, 1);
  const Part part{.path = folder.Write("a.part", intact), .root = {0, intact.size(), 0}};
  const std::unique_ptr<File> parity = files.Create(ParityName(part.path));
  const uint64_t checksum = WriteParity(*files.Open(part.path), *parity);
  parity->Close();

  Progress progress;
  Job job(files, progress, {1, kMinMemoryBytes});
  const PartCheck before = CheckPart(job, part, checksum, nullptr);
  ASSERT_FALSE(before.part || before.parity);

  constexpr uint64_t kFirstDamaged = 1'000'000;
  std::string damaged = intact;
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
  EXPECT_TRUE(folder.Read("restored") == intact);
}

}  // namespace
}  // namespace ingot
