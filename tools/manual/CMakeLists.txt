ingot_library(COLD USES tools/cli)
ingot_embed(ManualTemplate ingot.1.in ingot.bash.in ingot.zsh.in)

# This program runs only during the build.
add_executable(ingot-manual main.cpp)
target_link_libraries(ingot-manual PRIVATE ingot_tools_manual)
add_custom_command(OUTPUT ingot.1 ingot.bash ingot.zsh DEPENDS ingot-manual
  COMMAND ingot-manual ${CMAKE_CURRENT_BINARY_DIR})
add_custom_target(ingot_manuals ALL DEPENDS ingot.1 ingot.bash ingot.zsh)
