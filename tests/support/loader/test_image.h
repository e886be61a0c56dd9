#pragma once

// A small image for tests of queries.

#include <string>
#include <vector>

#include "format/image/image.h"
#include "tests/support/folders.h"
#include "tools/query/query.h"

namespace ingot {

// An image loaded from TriG text. The prefixes ":" and "xsd:" are predeclared, also in queries.
class TestImage {
 public:
  explicit TestImage(const std::string& trig,
                     const std::vector<std::string>& indexes = {"pso", "pos"},
                     const std::string& inferred_trig = {});

  const Image& image() const { return image_; }
  static Query Parse(const std::string& query);

  // Returns the results of `query` separated by " | ". Terms are abbreviated, and "-" is unbound.
  std::string InOrder(const std::string& query, const QueryOptions& options = {},
                      QueryReport* report = nullptr) const;
  // Like InOrder, but sorts the results as text.
  std::string Sorted(const std::string& query, const QueryOptions& options = {}) const;
  // Returns the results of `query` serialized in `format`.
  std::string Written(const std::string& query, std::string_view format) const;

 private:
  std::vector<std::string> Run(const std::string& query, const QueryOptions& options,
                               QueryReport* report) const;

  TestFolder folder_;
  Image image_;
};

}  // namespace ingot
