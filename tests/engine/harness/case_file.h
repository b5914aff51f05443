/* Reads the files of tests/engine/cases, whose format the README there describes. */
#ifndef ENGINE_CASE_FILE_H
#define ENGINE_CASE_FILE_H

#include "transcript.h"

enum { CASE_MOST_SCANS = 12 };

typedef struct case_scan {
    test_bytes input;
    test_bytes expected; /* in the form that case_notation gives */
} case_scan;

typedef struct engine_case {
    char *place; /* file, line and name */
    test_bytes spec;
    relex_options *options;
    scan_setup setup;
    bool unlike_flex;
    case_scan scans[CASE_MOST_SCANS];
    size_t scan_count;
} engine_case;

typedef struct case_path {
    char text[128];
} case_path;

/* The files under ./cases, in static memory. */
case_path *case_paths(size_t *count);

void case_file_visit(const char *path, void (*visit)(const engine_case *));

/* A transcript as a case would write it. The caller frees it. */
char *case_notation(const transcript *record, const relex_scanner *scanner, test_bytes input);

/* The case's inputs in random order, over and over. Those that end in an error come only in the
 * last quarter, so that the error strikes at full speed. */
test_bytes case_long_input(const engine_case *test, size_t size);

#endif
