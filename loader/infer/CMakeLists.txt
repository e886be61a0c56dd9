ingot_library(HOT USES loader/rewrite)
file(GLOB rule_sets CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/configs/rulesets/*.pie)
ingot_embed(BuiltInRuleFile ${rule_sets})
