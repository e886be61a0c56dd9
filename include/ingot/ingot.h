#pragma once

// Includes the library's entire public API (docs/library.md).

#include "ingot/error.h"
#include "ingot/image_reader.h"
#include "ingot/load.h"
#include "ingot/terms.h"
