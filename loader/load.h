#pragma once

// The bulk loader's entry point: builds an image from RDF files, from other images, or from both.

#include "base/job.h"
#include "loader/load_plan.h"

namespace ingot {

// Builds the image that `plan` describes, and publishes it atomically. After any failure,
// `plan.image` is either unchanged or the complete new image, and calling Load again with the same
// plan resumes from the last checkpoint.
LoadReport Load(const LoadPlan& plan, Job& job);

}  // namespace ingot
