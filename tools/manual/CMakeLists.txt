# Runs at build time only.
add_executable(ingot-manual completion.cpp main.cpp man_page.cpp)
target_link_libraries(ingot-manual PRIVATE ingot_commands)
ingot_embed(ingot-manual ManualTemplate ingot.1.in ingot.bash.in ingot.zsh.in)

add_custom_command(OUTPUT ingot.1 ingot.bash ingot.zsh DEPENDS ingot-manual
  COMMAND ingot-manual ${CMAKE_CURRENT_BINARY_DIR})
add_custom_target(ingot_manuals ALL DEPENDS ingot.1 ingot.bash ingot.zsh)
