#pragma once

#include <string>

#include "base/job.h"
#include "format/image/image.h"

namespace ingot {

// The simplified class diagram of an image, as an <svg> element without scripts, links or outside
// references, in which all names are escaped. It reads the whole image, so keep the result.
// Throws Error, with a message for the user, if Graphviz is missing or too slow or the classes
// don't fit the job's memory; also DamageError, and Interrupted if the job is asked to stop.
// Requires: SIGPIPE is ignored.
std::string ClassDiagramSvg(Job& job, const Image& image);

}  // namespace ingot
