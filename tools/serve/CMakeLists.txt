ingot_layer(serve RECURSE USES ingot_analysis ingot_query PACKAGES cpp-httplib)
file(GLOB page CONFIGURE_DEPENDS page/*)
ingot_embed(ingot_serve PageFile ${page})
