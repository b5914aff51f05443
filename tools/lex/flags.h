/* The command line of lex and flex. */
#ifndef GEN_FLAGS_H
#define GEN_FLAGS_H

#include "files.h"
#include "relex/relex.h"

typedef struct gen_flags {
    gen_bytes directives; /* the flags that a spec could give itself, as the text of a %option */
    const char *scanner_path, *header_path, *backup_path; /* NULL if not given */
    relex_output style;
    bool wants_help, wants_version;
    char **specs;
    int spec_count;
} gen_flags;

extern const char gen_usage[];

/* Complains and returns false on bad usage. The caller frees directives.data either way. */
bool gen_parse_flags(gen_flags *flags, int argc, char **argv);

#endif
