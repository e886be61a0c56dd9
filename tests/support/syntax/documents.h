#pragma once

// Test helpers that read a document of any syntax and summarize the result.

#include <string>
#include <string_view>

#include "tests/support/syntax/reading.h"

namespace ingot {

ReadResult ReadDocument(std::string_view bytes, const ReadOptions& options);

// Returns a summary that is short enough for a table of cases. Statements are joined by "; " and
// lose "http://e/", the RDF and XSD namespaces become "rdf:" and "xsd:", and anonymous nodes are
// numbered in order. Then come "!LINE:COLUMN KIND" for each diagnostic ("!!" if it is fatal) and
// "~COUNT KIND" for each kind of fix.
std::string Summary(const ReadResult& result);

std::string Repeat(std::string_view text, size_t count);

}  // namespace ingot
