/* The command behind both `relex gen` and `relex-lex`. */
#ifndef GEN_COMMAND_H
#define GEN_COMMAND_H

/* argv[0] is "gen", or the name under which relex-lex was run. Returns the exit status. */
int gen_command(int argc, char **argv);

#endif
