// Apart from the rest, so that tests and benchmarks can link all of that.
#include "cli/program.hpp"

int main(int count, char** values) { return poolbench::run_program(count, values); }
