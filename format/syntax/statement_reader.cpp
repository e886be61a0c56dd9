#include "format/syntax/statement_reader.h"

#include "base/error.h"

namespace ingot {

std::unique_ptr<StatementReader> MakeStatementReader(ByteSource&, const ReadOptions& options) {
  throw Error("this build has no reader for " + std::string(SyntaxTitle(options.syntax)));
}

}  // namespace ingot
