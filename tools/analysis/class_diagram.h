#pragma once

// Draws the class diagram that `ingot serve` shows.

#include <string>

#include "base/job.h"
#include "format/image/image.h"

namespace ingot {

// Returns the simplified class diagram of `image` as an <svg> element with all names escaped, and
// without scripts, links or external references. Scans the whole image, so cache the result.
// Throws Error if Graphviz is missing or too slow, or if the classes exceed the job's memory. Also
// throws DamageError and Interrupted.
// Requires: SIGPIPE is ignored.
std::string ClassDiagramSvg(Job& job, const Image& image);

}  // namespace ingot
