ingot_library(COLD USES loader tools/export)
