#include "tools/cli/commands.h"

int main(int argc, char** argv) { return ingot::Main(argv[0], {argv + 1, argv + argc}); }
