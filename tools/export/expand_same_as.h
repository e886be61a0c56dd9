#pragma once

// Materializes the statements that owl:sameAs implies, which an image does not store.

#include "format/image/image.h"
#include "runtime/workspace.h"
#include "tools/common/selection.h"

namespace ingot {

// Returns a table of `workspace` with the statements of `selection` and the copies of them that
// owl:sameAs implies in the default graph, in the same index order.
// Requires: `selection` reads an index of `image`, and the image's settings satisfy HasAliases.
Table ExpandSameAs(Workspace& workspace, const Image& image, const Selection& selection);

}  // namespace ingot
