ingot_library(HOT USES format/syntax/common PACKAGES expat)
# Expat 2.9 deprecates its position functions, and older versions lack their replacements.
target_compile_options(ingot_format_syntax_xml PRIVATE -Wno-deprecated-declarations)
