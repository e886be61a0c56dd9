#pragma once

// Estimates the memory for the longest statement and the prefixes of a Turtle-family document.

#include <memory>

#include "format/syntax/common/memory_estimator.h"

namespace ingot::turtle {

std::unique_ptr<MemoryEstimator> MakeTurtleEstimator(Syntax syntax, uint64_t expansion_bytes);

}  // namespace ingot::turtle
