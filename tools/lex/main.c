/* relex-lex: `relex gen` as a program of its own, for build systems that take one word for lex. */
#include "gen_command.h"

int main(int argc, char **argv)
{
    return gen_command(argc, argv);
}
