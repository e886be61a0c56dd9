#pragma once

#include <string>
#include <string_view>

#include "tests/support/syntax/reading.h"

namespace ingot {

// Reads a document of any syntax.
Reading ReadDocument(std::string_view bytes, const ReadOptions& options);

// Short enough for a table of cases. Statements are joined by "; " and lose "http://e/", the
// namespaces of RDF and XSD become "rdf:" and "xsd:", and anonymous nodes are numbered as they
// come. Then follow "!LINE:COLUMN KIND" for each problem ("!!" if fatal) and "~COUNT KIND" for
// mendings.
std::string Summary(const Reading& reading);

std::string Repeat(std::string_view text, size_t count);

}  // namespace ingot
