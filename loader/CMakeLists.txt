ingot_add_subfolders()
ingot_layer(loader HOT USES ingot_parse)

# Loading into an image uses these, and they use the phases, so they are one layer.
file(GLOB rewrite CONFIGURE_DEPENDS rewrite/*.cpp)
target_sources(ingot_loader PRIVATE ${rewrite})
