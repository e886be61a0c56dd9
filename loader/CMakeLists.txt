ingot_add_subfolders()
ingot_layer(loader HOT USES ingot_parse)

# Loading uses these, and they use the phases, so they are one layer.
file(GLOB parts CONFIGURE_DEPENDS rewrite/*.cpp infer/*.cpp)
target_sources(ingot_loader PRIVATE ${parts})

file(GLOB rule_sets CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/configs/rulesets/*.pie)
ingot_embed(ingot_loader BuiltInRuleFile ${rule_sets})
