#pragma once

// All of the library (docs/library.md).

#include "ingot/error.h"
#include "ingot/image_reader.h"
#include "ingot/load.h"
#include "ingot/terms.h"
