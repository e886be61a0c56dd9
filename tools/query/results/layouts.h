#pragma once

// How each format spells solutions.

#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "format/rdf/statement.h"

namespace ingot::sparql {

// Gets either Boolean alone, or Head, any number of Solution, and Tail. Each appends to `out`.
class Layout {
 public:
  virtual ~Layout() = default;

  virtual void Boolean(bool answer, std::string& out) { out += answer ? "true\n" : "false\n"; }
  virtual void Head(const std::vector<std::string>& variables, std::string& out) = 0;
  virtual void Solution(std::span<const std::string_view> terms, std::string& out) = 0;
  virtual void Tail(std::string& /*out*/) {}
};

std::unique_ptr<Layout> MakeTableLayout(const std::vector<Prefix>& prefixes);
std::unique_ptr<Layout> MakeJsonLayout();
std::unique_ptr<Layout> MakeXmlLayout();
std::unique_ptr<Layout> MakeCsvLayout();
std::unique_ptr<Layout> MakeTsvLayout();

// The term as Turtle abbreviates a number or a boolean, or else empty.
std::string_view BareLiteral(std::string_view term);

}  // namespace ingot::sparql
