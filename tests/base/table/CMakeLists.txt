ingot_tests(SLOW Table.LargeStrings*
  )
