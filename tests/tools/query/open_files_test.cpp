// Tests reading an image under a low limit on open files.

#include <gtest/gtest.h>
#include <sys/resource.h>

#include <cstdlib>
#include <iostream>
#include <vector>

#include "tests/support/loader/test_image.h"

namespace ingot {
namespace {

// Opens the image at `path` more times than there are descriptors for, and then removes it.
[[noreturn]] void ReadWithFewDescriptors(const std::string& path) {
  const rlimit limit{64, 64};
  CHECK(setrlimit(RLIMIT_NOFILE, &limit) == 0);
  std::vector<Image> images;
  while (images.size() < 40) images.push_back(Image::Open(LocalFileSystem(), path));
  for (const Image& image : images) CHECK(Dictionary(image).Term(1) == "<http://e/a>");
  RemoveTree(LocalFileSystem(), path);
  CHECK(Dictionary(images.front()).Term(1) == "<http://e/a>");
  try {
    Dictionary(images.back()).Term(1);
  } catch (const Error& error) {
    std::cerr << error.what();
  }
  std::_Exit(0);
}

TEST(ImageDeathTest, IsReadWithFewDescriptorsAndKeepsItsViewWhereThereAreEnough) {
  const TestImage image(":a :p :b .");
  EXPECT_EXIT(ReadWithFewDescriptors(image.image().path()), testing::ExitedWithCode(0),
              "replaced or removed while it was being read.*ulimit -n");
}

}  // namespace
}  // namespace ingot
