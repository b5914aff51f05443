/* Runs a scanner over an input in a chosen way, and writes down all that came out. On the way it
 * checks what holds for every spec: a token's text, kind, line and column fit the input. */
#ifndef ENGINE_TRANSCRIPT_H
#define ENGINE_TRANSCRIPT_H

#include "relex/relex.h"
#include "test_support.h"

/* What may change the tokens. Zero leaves a setting at its default. */
typedef struct scan_setup {
    const char *start; /* the first condition */
    uint64_t stop_offset, max_token_bytes, max_stack_depth;
} scan_setup;

/* What must not. All zeros is one read-only buffer before an unreadable page, read in batches. */
typedef struct feeding {
    size_t short_read; /* if not 0, a pull's reads fall short or fail once in so many */
    size_t chunk;      /* the size of the chunks; 0 for one buffer */
    uint64_t seed;     /* if not 0, each chunk has a random size, from 0 to `chunk` */
    unsigned threads;  /* if not 0, the stream is drained */
    bool pulled;       /* the threads read each chunk for themselves */
    bool by_token;
    bool positions;
    test_edge edge;                    /* of the one buffer; chunks take turns at both */
    uint64_t first_offset, first_line; /* the transcript counts from 0 all the same */
} feeding;

typedef struct noted_token {
    uint64_t offset;
    uint32_t size, rule;
} noted_token;

typedef struct token_list {
    noted_token *items;
    size_t count, capacity;
} token_list;

typedef struct transcript {
    token_list tokens, side;
    relex_status status; /* RELEX_END or an error */
    uint64_t error_offset;
    uint32_t error_rule;
    uint32_t condition; /* at RELEX_END */
    size_t stack_depth;
    const char *flaw; /* the first promise of the interface that was broken, or NULL */
} transcript;

transcript transcript_of(const relex_scanner *scanner, test_bytes input, scan_setup setup,
                         feeding way);
void transcript_free(transcript *record);

/* The matches that returned, or that no rule made; with `skipped_too`, every match. Of the end it
 * knows only RELEX_END, or RELEX_STOPPED for any failure. */
transcript transcript_of_flex(const test_flex *flex, unsigned condition, test_bytes input,
                              bool skipped_too);

void token_list_add(token_list *list, noted_token token);

/* These return a description of the first difference, for the caller to free, or NULL. */
char *token_list_difference(const token_list *expected, const token_list *got, test_bytes input);
char *transcript_difference(const transcript *expected, const transcript *got, test_bytes input);

/* Scans in each of the ways, and describes the first that strays from `expected`. */
char *find_difference(const transcript *expected, const relex_scanner *scanner, test_bytes input,
                      scan_setup setup, const feeding *ways, size_t count);

/* Appends the bytes in double quotes, with the escapes \n, \t, \", \\ and \xNN. */
void append_quoted(test_bytes *text, const char *bytes, size_t size);

#endif
