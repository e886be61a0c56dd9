ingot_library(USES tools/analysis tools/query tools/query/run tools/query/syntax tools/serve/http)
file(GLOB page CONFIGURE_DEPENDS page/*)
ingot_embed(PageFile ${page})
