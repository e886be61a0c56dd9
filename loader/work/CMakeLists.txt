ingot_layer(work USES ingot_sortmerge)
target_compile_definitions(ingot_work PRIVATE INGOT_VERSION="${PROJECT_VERSION}")
