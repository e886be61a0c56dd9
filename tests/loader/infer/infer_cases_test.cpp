// Tests cases of inference that the random models are too small or too unlikely to produce.

#include <fmt/core.h>
#include <gtest/gtest.h>

#include "format/image/same_as.h"
#include "format/rdf/vocabulary.h"
#include "tests/support/loader/loading.h"

namespace ingot {
namespace {

TEST(Inference, APremiseWithARepeatedVariableSkipsFactsThatDoNotMatch) {
  const TestFolder folder(TestFolder::kInMemory);
  // x is not used again, so one match is enough, but the first fact does not match.
  const std::string rules = folder.Write("rules.pie", R"(Rules {
    Id: loop
      x <urn:p> x
      ---
      <urn:p> <urn:has> <urn:loop>
  })");
  for (const bool has_loop : {false, true}) {
    std::string triples = "<urn:a> <urn:p> <urn:b> .\n<urn:b> <urn:p> <urn:a> .\n";
    if (has_loop) triples += "<urn:z> <urn:p> <urn:z> .\n";
    for (const uint64_t task_items : {uint64_t{1} << 17, uint64_t{2}, uint64_t{1}}) {
      TestLoad load(folder / "image", {folder.Write("in.nt", triples)});
      load.plan.replace = true;
      load.plan.inference.ruleset = rules;
      load.plan.tuning.min_task_items = task_items;
      EXPECT_EQ(load.Run().manifest.inferred, has_loop ? 1 : 0) << task_items;
    }
  }
}

TEST(Inference, RepresentativesAreCorrectForMoreClassesThanAreCached) {
  constexpr int kClasses = 5000;  // This exceeds the cache of SameAsClasses.
  const TestFolder folder(TestFolder::kInMemory);
  std::string triples;
  for (int i = 0; i < kClasses; ++i) {
    triples += fmt::format("<urn:b{0}> {1} <urn:a{0}> .\n", i, owl::kSameAs);
  }
  TestLoad load(folder / "image", {folder.Write("in.nt", triples)});
  load.plan.inference.ruleset = folder.Write("rules.pie", "Rules { }");
  load.Run();
  const Image image = Image::Open(LocalFileSystem(), load.plan.image);
  Dictionary dictionary(image);
  SameAsClasses same_as(image, SameAsClasses::LookUp(Dictionary(image)), kMiB);
  for (int i = 0; i < kClasses; ++i) {
    const Id representative = dictionary.Find(fmt::format("<urn:a{}>", i)).value_or(0);
    const Id alias = dictionary.Find(fmt::format("<urn:b{}>", i)).value_or(0);
    ASSERT_LT(representative, alias) << i;
    ASSERT_EQ(same_as.Representative(alias), representative) << i;
    ASSERT_EQ(same_as.Representative(representative), representative) << i;
  }
}

}  // namespace
}  // namespace ingot
