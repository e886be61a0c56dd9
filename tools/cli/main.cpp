#include "tools/cli/commands.h"

int main(int argc, char** argv) { return ingot::cli::Main(argv[0], {argv + 1, argv + argc}); }
