"""Prints the ids of the tests in the given modules of the current folder, as a CMake list."""

import importlib
import sys
import unittest


def ids(suite):
    for item in suite:
        yield from ids(item) if isinstance(item, unittest.TestSuite) else [item.id()]


sys.path.insert(0, ".")
modules = [importlib.import_module(name) for name in sys.argv[1:]]
suites = map(unittest.defaultTestLoader.loadTestsFromModule, modules)
print(";".join(ids(suites)), end="")
