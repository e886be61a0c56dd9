#pragma once

#include "format/image/image.h"
#include "runtime/workspace.h"
#include "tools/common/selection.h"

namespace ingot {

// Stages: the statements of `selection`, with the copies that owl:sameAs implies in the default
// graph, as a table of the workspace in the same order. Requires: `selection` is of an index of
// `image`, whose settings HasAliases.
Table WithCopies(Workspace& workspace, const Image& image, const Selection& selection);

}  // namespace ingot
