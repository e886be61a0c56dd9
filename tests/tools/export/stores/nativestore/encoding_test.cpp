#include "tools/export/stores/nativestore/encoding.h"

#include <gtest/gtest.h>

#include "tools/export/stores/common/language_tags.h"

namespace ingot::nativestore {
namespace {

TEST(NativeStoreEncoding, ANamespaceEndsAtTheFirstHashOrTheLastSlashOrTheLastColon) {
  EXPECT_EQ(NamespaceOf("http://e/a#b/c#d"), "http://e/a#");
  EXPECT_EQ(NamespaceOf("http://e/a/b:c"), "http://e/a/");
  EXPECT_EQ(NamespaceOf("urn:a:b"), "urn:a:");
  EXPECT_EQ(NamespaceOf("x:"), "x:");
}

TEST(NativeStoreEncoding, OnlyRegionsAndScriptsAreUsuallyCapitalized) {
  for (const char* tag : {"en-gb", "zh-hant", "zh-yue-hk", "de-ch-1996", "en-gb-x-a"})
    EXPECT_TRUE(IsUsuallyCapitalized(tag)) << tag;
  for (const char* tag : {"", "en", "es-419", "de-1996", "zh-yue", "en-x-gb", "x-gb", "be-tarask"})
    EXPECT_FALSE(IsUsuallyCapitalized(tag)) << tag;
}

TEST(NativeStoreEncoding, JavaUtfHasSurrogatesWhichCountTowardsItsLimit) {
  EXPECT_EQ(EncodeJavaUtf("aé😀"), std::string("\0\ta\xc3\xa9\xed\xa0\xbd\xed\xb8\x80", 11));
  EXPECT_TRUE(EncodeJavaUtf(std::string(65529, 'a') + "😀"));
  EXPECT_FALSE(EncodeJavaUtf(std::string(65530, 'a') + "😀"));
}

}  // namespace
}  // namespace ingot::nativestore
