pkg_check_modules(serd REQUIRED QUIET IMPORTED_TARGET serd-0)
ingot_tests(text ingot_syntax PkgConfig::libhwy PkgConfig::serd)
