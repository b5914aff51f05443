/* relex: a scanner engine that compiles lex specs at run time.
 *
 *   text --parse--> spec --compile--> scanner --open--> stream --feed--> batches of tokens
 *
 * Rules that hold throughout:
 *  - The library never prints, exits or aborts; relex_jit_place names the one exception. A failure
 *    comes back as a negative relex_status, and an object that the call would have made is NULL.
 *  - Whatever a _new, _parse, _load or _compile function makes is the caller's, and goes back
 *    through its type's _free or _release, both of which accept NULL. Every other pointer is
 *    borrowed, for as long as its function says.
 *  - Input is read-only, needs no padding or terminator, and is never read past its end.
 *  - Enumerations only gain values. Structures that the library hands out by pointer only gain
 *    members at their end; those that the caller allocates never change.
 */
#ifndef RELEX_RELEX_H
#define RELEX_RELEX_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#if defined(__GNUC__)
#define RELEX_API __attribute__((visibility("default")))
#else
#define RELEX_API
#endif

#define RELEX_VERSION_MAJOR 0
#define RELEX_VERSION_MINOR 3
#define RELEX_VERSION_PATCH 0

typedef struct relex_options relex_options;
typedef struct relex_diagnostics relex_diagnostics;
typedef struct relex_spec relex_spec;
typedef struct relex_patterns relex_patterns;
typedef struct relex_scanner relex_scanner;
typedef struct relex_stream relex_stream;
typedef struct relex_batch relex_batch;
typedef struct relex_slot relex_slot;
typedef struct relex_fields relex_fields;
typedef struct relex_search relex_search;
typedef struct relex_cover relex_cover;
typedef struct relex_symbols relex_symbols;

/* ---- Status ------------------------------------------------------------------------------- */

typedef enum relex_status {
    RELEX_OK = 0,
    RELEX_NEED_INPUT = 1, /* the stream is done with its chunk: feed it or finish it */
    RELEX_END = 2,        /* every token has been delivered */
    RELEX_STOPPED = 3,    /* a callback returned false */

    RELEX_ERROR_MEMORY = -1,
    RELEX_ERROR_USAGE = -2, /* a bad argument, or a call out of order */
    RELEX_ERROR_IO = -3,
    RELEX_ERROR_SPEC = -4,
    RELEX_ERROR_LIMIT = -5,
    RELEX_ERROR_BACKEND = -6,     /* the back end that was asked for cannot run */
    RELEX_ERROR_UNMATCHED = -7,   /* no rule matches, under %option nodefault */
    RELEX_ERROR_EMPTY_TOKEN = -8, /* an empty token would repeat for ever */
    RELEX_ERROR_EMPTY_STACK = -9, /* a pop with no start condition pushed */
    RELEX_ERROR_NOT_A_NUMBER = -10,
    RELEX_ERROR_OVERFLOW = -11,
    RELEX_ERROR_DATA = -12 /* input that is damaged, or in a form that cannot be read */
} relex_status;

/* A few static words for the status. */
RELEX_API const char *relex_status_text(relex_status status);

/* The version of the library in use, such as "0.3.0". */
RELEX_API const char *relex_version(void);

/* Starts the JIT and describes it in `text`, such as "LLVM 19.1.7, znver4, AVX-512".
 * Where native code cannot run, returns RELEX_ERROR_BACKEND and `text` says why. */
RELEX_API relex_status relex_jit_describe(char *text, size_t capacity);

/* The cores that this process may use, given its affinity and its container's quota. */
RELEX_API unsigned relex_available_cores(void);

/* Receives output piece by piece. Returning false ends the call with RELEX_STOPPED. */
typedef bool relex_write_fn(void *context, const char *text, size_t size);

/* ---- Options: one thread changes them; any number may read them ---------------------------- */

typedef enum relex_backend {
    RELEX_BACKEND_AUTO = 0, /* tables at once, native code when the input is long enough to pay */
    RELEX_BACKEND_JIT = 1,
    RELEX_BACKEND_TABLE = 2,
    RELEX_BACKEND_LAZY = 3 /* DFA states made on demand, in bounded memory */
} relex_backend;

typedef enum relex_kernel {
    RELEX_KERNEL_AUTO = 0,   /* whichever is the fastest on the input */
    RELEX_KERNEL_DIRECT = 1, /* one token after another */
    RELEX_KERNEL_LANES = 2,  /* lanes wherever the spec allows them, however they fare */
    RELEX_KERNEL_LINES = 3   /* many lines at once, each taken for one token; else direct */
} relex_kernel;

typedef enum relex_construction {
    RELEX_CONSTRUCTION_DEFAULT = 0,
    RELEX_CONSTRUCTION_THOMPSON = 1,
    RELEX_CONSTRUCTION_GLUSHKOV = 2
} relex_construction;

typedef enum relex_minimizer {
    RELEX_MINIMIZER_HOPCROFT = 0,
    RELEX_MINIMIZER_BRZOZOWSKI = 1
} relex_minimizer;

/* Where LLVM runs. The library starts a compile server by itself, as a process that the host does
 * not see, but not once the host has put itself under a seccomp filter.
 *
 * On the caller's thread, LLVM is inside the host. It then aborts if memory runs out, may print,
 * and has no time limit; exit and fork from another thread are unsafe while it runs. Under `auto`
 * the call that sets off a compile, which may be one that scans, waits for it. */
typedef enum relex_jit_place {
    /* A server. Where none can be started `auto` stays on tables, and whatever waits for the JIT by
     * name (RELEX_BACKEND_JIT, relex_spec_show, relex_jit_describe) uses the caller's thread. */
    RELEX_JIT_PLACE_AUTO = 0,
    RELEX_JIT_PLACE_CALLER = 1,
    RELEX_JIT_PLACE_SERVER = 2 /* and nowhere else; the host's filter must let it start */
} relex_jit_place;

/* Whether an engine for patterns is used. It decides speed, and never a result. */
typedef enum relex_use {
    RELEX_USE_AUTO = 0, /* where it is the faster way */
    RELEX_USE_ALWAYS = 1,
    RELEX_USE_NEVER = 2
} relex_use;

/* Switches are 0 or 1, and start at 0. The manual gives each limit's default and range. */
typedef enum relex_option {
    RELEX_OPTION_BACKEND = 0,
    RELEX_OPTION_KERNEL = 1,
    RELEX_OPTION_CONSTRUCTION = 2,
    RELEX_OPTION_MINIMIZER = 3,
    RELEX_OPTION_CASELESS = 4,
    RELEX_OPTION_NO_ACTIONS = 5,    /* run no action, and deliver every match */
    RELEX_OPTION_KEEP_SKIPPED = 6,  /* run the actions, but deliver skipped matches too */
    RELEX_OPTION_STOP_FOR_HOST = 7, /* end the batch after a rule that needs its host */
    RELEX_OPTION_PERF_MAP = 8,      /* name generated code in /tmp/perf-PID.map */
    RELEX_OPTION_JIT_THRESHOLD = 9, /* bytes of input from which `auto` compiles what it can use */
    RELEX_OPTION_MAX_SPEC_BYTES = 10,
    RELEX_OPTION_MAX_NESTING = 11,
    RELEX_OPTION_MAX_REPEAT = 12,
    RELEX_OPTION_MAX_NFA_STATES = 13,
    RELEX_OPTION_MAX_DFA_STATES = 14,
    RELEX_OPTION_MAX_JIT_STATES = 15,
    RELEX_OPTION_MAX_REGEX_BYTES = 16,  /* of the pattern that RELEX_STAGE_REGEX writes */
    RELEX_OPTION_LAZY_CACHE_BYTES = 17, /* for each stream; a scanner's caches take 8 times that */
    RELEX_OPTION_JIT_PLACE = 18,
    RELEX_OPTION_MAX_JIT_MS = 19,     /* that a server may take for one compile; 60,000 */
    RELEX_OPTION_KEEP_LINE_ENDS = 20, /* the token of a pattern's record takes in its line end */
    /* Add a condition "anywhere K" for each K of that %option. */
    RELEX_OPTION_SEARCH_CONDITIONS = 21,
    RELEX_OPTION_FILTER = 22,     /* a relex_use: pass over records that lack a needed literal */
    RELEX_OPTION_BACKTRACKER = 23 /* a relex_use: match records without making DFA states */
} relex_option;

typedef enum relex_text_option {
    /* "host", "avx512", "avx2" or "baseline", and nothing else. Default: $RELEX_CPU, or the host.
     */
    RELEX_TEXT_CPU = 0,
    /* Read as if a line "%option TEXT" opened the spec. */
    RELEX_TEXT_DIRECTIVES = 1,
    /* The target triple of RELEX_STAGE_IR and RELEX_STAGE_ASM. Default: the host's. */
    RELEX_TEXT_TARGET = 2
} relex_text_option;

typedef enum relex_route {
    RELEX_ROUTE_DELIVER = 0,
    RELEX_ROUTE_DROP = 1,
    RELEX_ROUTE_SIDE = 2 /* to the function given to relex_stream_on_side */
} relex_route;

/* NULL when memory runs out. Wherever options are taken they are copied, and NULL means the
 * defaults. A value outside an option's range is RELEX_ERROR_USAGE. */
RELEX_API relex_options *relex_options_new(void);
RELEX_API void relex_options_free(relex_options *options);
RELEX_API relex_status relex_options_set(relex_options *options, relex_option option,
                                         int64_t value);
RELEX_API int64_t relex_options_get(const relex_options *options, relex_option option);
RELEX_API relex_status relex_options_set_text(relex_options *options, relex_text_option option,
                                              const char *text);

/* Says where the tokens of one kind go. A kind that the spec lacks fails the compile. */
RELEX_API relex_status relex_options_route(relex_options *options, const char *kind,
                                           relex_route route);

/* ---- Diagnostics: one thread at a time ----------------------------------------------------- */

typedef enum relex_severity {
    RELEX_SEVERITY_ERROR = 0,
    RELEX_SEVERITY_WARNING = 1,
    RELEX_SEVERITY_NOTE = 2
} relex_severity;

typedef struct relex_diagnostic {
    relex_severity severity;
    const char *file;
    uint32_t line, column; /* from 1; 0 when the message is about the whole file */
    const char *message;
    /* "file:line:column: error: message", the line and a caret, each ended by a newline.
     * Like `message`, it holds no other control character and is safe to show on a terminal. */
    const char *rendered;
    bool flex_warns_too; /* a warning that flex would give as well; `relex gen` prints no other */
} relex_diagnostic;

/* Functions that take a list append to it, and accept NULL. Entries last until it is cleared. */
RELEX_API relex_diagnostics *relex_diagnostics_new(void);
RELEX_API void relex_diagnostics_free(relex_diagnostics *diagnostics);
RELEX_API void relex_diagnostics_clear(relex_diagnostics *diagnostics);
RELEX_API size_t relex_diagnostics_count(const relex_diagnostics *diagnostics);
RELEX_API const relex_diagnostic *relex_diagnostics_get(const relex_diagnostics *diagnostics,
                                                        size_t index);

/* ---- Specs: parsed, immutable, shared between threads -------------------------------------- */

/* `name` stands for the text in diagnostics. The options hold for all that is made of the spec. */
RELEX_API relex_status relex_spec_parse(const char *text, size_t size, const char *name,
                                        const relex_options *options, relex_spec **spec,
                                        relex_diagnostics *diagnostics);
RELEX_API relex_status relex_spec_load(const char *path, const relex_options *options,
                                       relex_spec **spec, relex_diagnostics *diagnostics);

/* A spec of one rule, of kind MATCH. Blanks in the pattern stand for themselves. */
RELEX_API relex_status relex_spec_parse_pattern(const char *pattern, size_t size,
                                                const relex_options *options, relex_spec **spec,
                                                relex_diagnostics *diagnostics);
RELEX_API void relex_spec_release(relex_spec *spec);

/* The last value of a %option: its text, "1" if switched on, "0" if off, NULL if not given. */
RELEX_API const char *relex_spec_option(const relex_spec *spec, const char *name);

typedef struct relex_bundled {
    const char *name;
    const char *summary; /* one line */
    const char *text;
    size_t size;
} relex_bundled;

/* The specs built into the library. NULL past the last, and for an unknown name. */
RELEX_API const relex_bundled *relex_bundled_get(size_t index);
RELEX_API const relex_bundled *relex_bundled_find(const char *name);

enum {
    RELEX_CHECK_BACKING_UP = 1,     /* also note each place where the scanner must back up */
    RELEX_CHECK_ALLOW_UNMATCHED = 2 /* do not warn of input that no rule matches */
};

/* Appends the warnings that take an automaton to find, such as a rule that can never win. */
RELEX_API relex_status relex_spec_check(const relex_spec *spec, unsigned flags,
                                        relex_diagnostics *diagnostics);

/* Finds the first rule of INITIAL that matches all of `text`, or the first pattern that matches
 * anywhere in it; 0 if there is none. */
RELEX_API relex_status relex_spec_match(const relex_spec *spec, const char *text, size_t size,
                                        uint32_t *rule, relex_diagnostics *diagnostics);

typedef enum relex_stage {
    RELEX_STAGE_AST = 0,
    RELEX_STAGE_THOMPSON = 1,
    RELEX_STAGE_GLUSHKOV = 2,
    RELEX_STAGE_DFA = 3,
    RELEX_STAGE_MIN = 4,
    RELEX_STAGE_REGEX = 5,
    RELEX_STAGE_IR = 6,
    RELEX_STAGE_ASM = 7,
    RELEX_STAGE_TRACE = 8 /* needs a sample */
} relex_stage;

typedef enum relex_view {
    RELEX_VIEW_TEXT = 0,
    RELEX_VIEW_DOT = 1,
    RELEX_VIEW_STATS = 2
} relex_view;

/* Writes one stage of the pipeline. */
RELEX_API relex_status relex_spec_show(const relex_spec *spec, relex_stage stage, relex_view view,
                                       relex_write_fn *write, void *context,
                                       relex_diagnostics *diagnostics);

/* The same, given a sample of the input, from which RELEX_STAGE_TRACE derives its steps. The stages
 * of code then include those traces, which are all the code that patterns have. */
RELEX_API relex_status relex_spec_show_on_sample(const relex_spec *spec, relex_stage stage,
                                                 relex_view view, const char *sample, size_t size,
                                                 relex_write_fn *write, void *context,
                                                 relex_diagnostics *diagnostics);

typedef enum relex_output {
    RELEX_OUTPUT_DIRECT = 0, /* a direct-coded scanner; tables if the automaton is very large */
    RELEX_OUTPUT_TABLES = 1, /* a scanner on compact tables */
    RELEX_OUTPUT_HEADER = 2  /* the header that declares either */
} relex_output;

/* Writes C with the spec's own actions, as lex does. `file_name` goes into #line directives. */
RELEX_API relex_status relex_spec_generate(const relex_spec *spec, relex_output output,
                                           const char *file_name, relex_write_fn *write,
                                           void *context, relex_diagnostics *diagnostics);

/* ---- Patterns: grok and Perl patterns, in place of a lex spec; one thread at a time --------- */

typedef enum relex_dialect {
    RELEX_DIALECT_PCRE = 0, /* Perl's syntax, as PCRE2 reads it in UTF mode */
    RELEX_DIALECT_GROK = 1  /* Onigmo's, and %{NAME:field:type} */
} relex_dialect;

/* A list of patterns and of grok definitions. It copies what it is given, and reads none of it
 * before relex_spec_parse_patterns. NULL when memory runs out. */
RELEX_API relex_patterns *relex_patterns_new(void);
RELEX_API void relex_patterns_free(relex_patterns *patterns);

/* Appends one pattern, or those of a file that has one on each line. */
RELEX_API relex_status relex_patterns_add(relex_patterns *patterns, relex_dialect dialect,
                                          const char *pattern, size_t size);
RELEX_API relex_status relex_patterns_add_file(relex_patterns *patterns, relex_dialect dialect,
                                               const char *path, relex_diagnostics *diagnostics);

/* Appends a pattern whose kind is `name`, wherever it stands in the list. A name consists of ASCII
 * letters, digits, '_', '-' and '.', and several patterns may share one. NULL gives no name. */
RELEX_API relex_status relex_patterns_add_named(relex_patterns *patterns, const char *name,
                                                relex_dialect dialect, const char *pattern,
                                                size_t size);

/* Adds lines of the form "NAME regex": from memory, or from a file or each file of a folder. A
 * later definition replaces an earlier one, and any replaces one that is built in. */
RELEX_API relex_status relex_patterns_define(relex_patterns *patterns, const char *text,
                                             size_t size, const char *name);
RELEX_API relex_status relex_patterns_define_from(relex_patterns *patterns, const char *path,
                                                  relex_diagnostics *diagnostics);

/* Makes a record run on until the next line at whose start this pattern matches. */
RELEX_API relex_status relex_patterns_set_record_start(relex_patterns *patterns,
                                                       relex_dialect dialect, const char *pattern,
                                                       size_t size);

/* A spec whose rule n is pattern n. Its scanner gives one token for each record, which may be
 * empty: a line without its LF or CR LF, or several lines without the last one's. The token's rule
 * is the first that matches anywhere in it, or 0, and its captures are those of Perl's leftmost
 * match. */
RELEX_API relex_status relex_spec_parse_patterns(const relex_patterns *patterns,
                                                 const relex_options *options, relex_spec **spec,
                                                 relex_diagnostics *diagnostics);

/* ---- Scanners: compiled, immutable, shared between threads --------------------------------- */

RELEX_API relex_status relex_spec_compile(const relex_spec *spec, relex_scanner **scanner,
                                          relex_diagnostics *diagnostics);

/* Parse and compile in one step. */
RELEX_API relex_status relex_compile(const char *text, size_t size, const char *name,
                                     const relex_options *options, relex_scanner **scanner,
                                     relex_diagnostics *diagnostics);
RELEX_API relex_status relex_compile_file(const char *path, const relex_options *options,
                                          relex_scanner **scanner, relex_diagnostics *diagnostics);
RELEX_API relex_status relex_patterns_compile(const relex_patterns *patterns,
                                              const relex_options *options, relex_scanner **scanner,
                                              relex_diagnostics *diagnostics);

typedef struct relex_pattern {
    relex_dialect dialect;
    const char *text; /* terminated */
    const char *name; /* as for relex_patterns_add_named, or NULL */
} relex_pattern;

/* Compiles an array of patterns in one call. `definitions` holds lines of the form "NAME regex",
 * and may be NULL. For files and a record start, gather a relex_patterns. */
RELEX_API relex_status relex_compile_patterns(const relex_pattern *patterns, size_t count,
                                              const char *definitions, const relex_options *options,
                                              relex_scanner **scanner,
                                              relex_diagnostics *diagnostics);

RELEX_API relex_scanner *relex_scanner_retain(const relex_scanner *scanner);
RELEX_API void relex_scanner_release(relex_scanner *scanner);

/* What the scanner was compiled from. Both last as long as it does. */
RELEX_API const relex_spec *relex_scanner_spec(const relex_scanner *scanner);
RELEX_API const relex_options *relex_scanner_options(const relex_scanner *scanner);

/* The back end that streams run on now; never RELEX_BACKEND_AUTO. */
RELEX_API relex_backend relex_scanner_backend(const relex_scanner *scanner);

/* Why `auto` cannot use native code, or add to what it has, or why it is on the lazy back end; NULL
 * while nothing stands in its way. The text lasts as long as the scanner. */
RELEX_API const char *relex_scanner_fallback_reason(const relex_scanner *scanner);

/* NULL, until the input has kept making states faster than they could be used. From then on it
 * names the rule that had to be simulated, which is many times slower, and says why. */
RELEX_API const char *relex_scanner_simulation_reason(const relex_scanner *scanner);

/* Says that so many bytes are coming, so that whatever pays for that many is begun at once. */
RELEX_API void relex_scanner_expect(const relex_scanner *scanner, uint64_t bytes);

/* Whether native code has been asked for, and has neither come nor failed. */
RELEX_API bool relex_scanner_is_compiling(const relex_scanner *scanner);

/* Asks for native code however short the input has been, and waits until all that can be compiled
 * so far is, or the time is up; the compile then goes on. Returns whether the back end is now
 * RELEX_BACKEND_JIT. Patterns and very large DFAs have nothing to compile before some input. */
RELEX_API bool relex_scanner_wait(const relex_scanner *scanner, uint32_t milliseconds);

typedef struct relex_rule {
    uint32_t kind;
    const char *kind_name; /* "rule_N" if the action names none */
    uint32_t line;         /* in the spec */
    bool skipped;          /* its action returns nothing */
    bool needs_host;       /* its action holds C that the library cannot run */
    bool echoes;           /* its action holds ECHO */
    uint32_t capture_count;
    bool decodes;        /* it has a logfmt, json or lines capture, whose fields are not its text */
    bool is_grok;        /* it is a pattern of RELEX_DIALECT_GROK */
    const char *pattern; /* as written, and not terminated; NULL for rule 0 */
    size_t pattern_size;
} relex_rule;

#define RELEX_NOT_FOUND UINT32_MAX

/* Rules count from 1; rule 0 and kind 0 are "unmatched", and condition 0 is INITIAL. Each count
 * includes that entry 0. Pointers last as long as the scanner, and are NULL out of range. */
RELEX_API uint32_t relex_scanner_rule_count(const relex_scanner *scanner);
RELEX_API const relex_rule *relex_scanner_rule(const relex_scanner *scanner, uint32_t rule);
RELEX_API uint32_t relex_scanner_kind_count(const relex_scanner *scanner);
RELEX_API const char *relex_scanner_kind_name(const relex_scanner *scanner, uint32_t kind);
RELEX_API uint32_t relex_scanner_find_kind(const relex_scanner *scanner, const char *name);
RELEX_API uint32_t relex_scanner_condition_count(const relex_scanner *scanner);
RELEX_API const char *relex_scanner_condition_name(const relex_scanner *scanner,
                                                   uint32_t condition);
RELEX_API uint32_t relex_scanner_find_condition(const relex_scanner *scanner, const char *name);

/* The kind that the condition's <<EOF>> rule returns, or RELEX_NOT_FOUND. */
RELEX_API uint32_t relex_scanner_end_kind(const relex_scanner *scanner, uint32_t condition);

/* For a scanner of patterns: whether a line, without its line end, begins a record. Every line does
 * unless a record start was set. */
RELEX_API relex_status relex_scanner_starts_record(const relex_scanner *scanner, const char *line,
                                                   size_t size, bool *starts);

/* Whether each line gives the same tokens whatever the other lines are, so that a caller may leave
 * some out. False if that is not known, as on the lazy back end for a lex spec. */
RELEX_API bool relex_scanner_reads_lines(const relex_scanner *scanner);

/* How near the patterns came to matching a record. */
typedef struct relex_mismatch {
    uint32_t rule; /* that got the furthest; 0 if the record does match */
    size_t offset; /* in the record, at which it failed */
    /* The part of the pattern that failed there, as it was written, after the references that lead
     * to it: "%{HTTPDATE:timestamp} > %{YEAR} > \d". Terminated, and cut short if need be. */
    char part[512];
} relex_mismatch;

/* For a scanner of patterns. It also appends notes that point at the part, and at each reference on
 * the way to it. It runs every pattern by simulation, so it is slow. */
RELEX_API relex_status relex_scanner_explain(const relex_scanner *scanner, const char *text,
                                             size_t size, relex_mismatch *mismatch,
                                             relex_diagnostics *diagnostics);

typedef enum relex_measure {
    RELEX_MEASURE_BYTE_CLASSES = 0,
    RELEX_MEASURE_NFA_STATES = 1,
    RELEX_MEASURE_DFA_STATES = 2, /* like the next, without the dead state */
    RELEX_MEASURE_MIN_STATES = 3,
    RELEX_MEASURE_LANE_STATES = 4, /* 0 until lanes are built, if ever */
    RELEX_MEASURE_TABLE_BYTES = 5,
    RELEX_MEASURE_CODE_BYTES = 6,
    RELEX_MEASURE_PARSE_NS = 7,
    RELEX_MEASURE_NFA_NS = 8,
    RELEX_MEASURE_SUBSET_NS = 9,
    RELEX_MEASURE_MINIMIZE_NS = 10,
    RELEX_MEASURE_PLAN_NS = 11,
    RELEX_MEASURE_LOAD_LLVM_NS = 12, /* spent once in a compile server */
    RELEX_MEASURE_EMIT_IR_NS = 13,
    RELEX_MEASURE_OPTIMIZE_NS = 14,
    RELEX_MEASURE_CODEGEN_NS = 15,
    RELEX_MEASURE_LINK_NS = 16,
    RELEX_MEASURE_LINE_STATES = 17 /* 0 until the line kernel's table is built, if ever */
} relex_measure;

/* 0 for a phase that has not run. */
RELEX_API uint64_t relex_scanner_measure(const relex_scanner *scanner, relex_measure measure);

/* What does the work. The engines of the second group read the bytes of tokens again, unless they
 * have found the token too. */
typedef enum relex_engine {
    /* These find tokens and records. */
    RELEX_ENGINE_EXACT = 0, /* one token at a time, where no kernel can take it */
    RELEX_ENGINE_DIRECT = 1,
    RELEX_ENGINE_NATIVE_DIRECT = 2,
    RELEX_ENGINE_LANES = 3,
    RELEX_ENGINE_NATIVE_LANES = 4,
    RELEX_ENGINE_LINES = 5,
    RELEX_ENGINE_RECOGNIZER = 6, /* the DFA of a list of patterns */

    /* These find captures. */
    RELEX_ENGINE_TRACES = 7,
    RELEX_ENGINE_NATIVE_TRACES = 8,
    RELEX_ENGINE_ABREAST = 9, /* the tagged DFA, on many lines at once */
    RELEX_ENGINE_TAGGED_DFA = 10,
    RELEX_ENGINE_SIMULATION = 11,

    /* These serve patterns. */
    RELEX_ENGINE_FILTER = 12,      /* records that it showed not to match, by a missing literal */
    RELEX_ENGINE_BACKTRACKER = 13, /* finds rules, captures or both, with no states */

    RELEX_ENGINE_NATIVE_TAGGED_DFA = 14 /* finds the captures of lex rules */
} relex_engine;

/* A few static words, such as "native lanes". NULL past the last engine. */
RELEX_API const char *relex_engine_name(relex_engine engine);

/* The bytes that the engine has taken so far, over all streams. Those of single messages and tokens
 * are reported some kilobytes at a time. */
RELEX_API uint64_t relex_scanner_engine_bytes(const relex_scanner *scanner, relex_engine engine);

/* ---- Streams: one thread at a time --------------------------------------------------------- */

/* The first three must be set before the stream is first asked for tokens. */
typedef enum relex_setting {
    RELEX_SETTING_POSITIONS = 0,       /* 1: count lines and columns */
    RELEX_SETTING_FIRST_OFFSET = 1,    /* the offset of the first byte. Before the first chunk. */
    RELEX_SETTING_FIRST_LINE = 2,      /* its line */
    RELEX_SETTING_STOP_OFFSET = 3,     /* end before the first match that begins here or later */
    RELEX_SETTING_MAX_TOKEN_BYTES = 4, /* with its look-ahead; 256 MiB, at most 1 GiB */
    RELEX_SETTING_MAX_STACK_DEPTH = 5, /* 1,048,576 */
    RELEX_SETTING_SWAP_POINT = 6,      /* a relex_swap_point */
    RELEX_SETTING_CAPTURES = 7         /* 1: the fields of every token will be asked for */
} relex_setting;

typedef enum relex_swap_point {
    RELEX_SWAP_AT_LINE = 0, /* the first token boundary that starts a line, in INITIAL */
    RELEX_SWAP_AT_TOKEN = 1 /* the next token boundary; conditions carry over by name */
} relex_swap_point;

typedef struct relex_token {
    uint32_t rule;
    uint32_t kind;
    const char *kind_name;
    const char *text; /* not terminated; lasts until the stream is next asked for tokens */
    size_t size;
    uint64_t offset;
    uint64_t line, column; /* from 1, columns in bytes; 0 without RELEX_SETTING_POSITIONS */
} relex_token;

/* The stream keeps its scanner alive. It borrows its large buffers from the scanner, and gives them
 * back whenever it has no more tokens. */
RELEX_API relex_status relex_stream_new(const relex_scanner *scanner, relex_stream **stream);
RELEX_API void relex_stream_free(relex_stream *stream);
RELEX_API relex_status relex_stream_set(relex_stream *stream, relex_setting setting,
                                        uint64_t value);

/* Readies the stream for another input, in INITIAL, with the same settings. */
RELEX_API void relex_stream_reset(relex_stream *stream);

/* Gives the stream its next chunk, at the start or after RELEX_NEED_INPUT. The bytes must stay
 * until the stream next returns RELEX_NEED_INPUT or RELEX_END. Tokens point into the chunk;
 * only those near a seam between chunks are copied. */
RELEX_API relex_status relex_stream_feed(relex_stream *stream, const void *bytes, size_t size);

/* No chunk follows those given. To scan one buffer, feed it and finish. */
RELEX_API void relex_stream_finish(relex_stream *stream);

/* As relex_stream_finish, but RELEX_NEED_INPUT follows the last token, and the stream goes on. */
RELEX_API void relex_stream_flush(relex_stream *stream);

/* RELEX_OK with at least one token, RELEX_NEED_INPUT, RELEX_END or an error. The batch lasts
 * until the stream is next asked for tokens. An error comes after every token before it, and
 * repeats until the stream is reset. */
RELEX_API relex_status relex_stream_next_batch(relex_stream *stream, const relex_batch **batch);

/* The same, a token at a time. */
RELEX_API relex_status relex_stream_next(relex_stream *stream, relex_token *token);

typedef bool relex_batch_fn(void *context, unsigned worker, const relex_batch *batch);

/* Scans all that has been fed on up to `threads` threads, the caller's among them. Each batch goes
 * to `work` and then to `commit`, both on the thread of one worker, numbered below `threads`.
 * Calls of `work` overlap; calls of `commit` come one at a time, in input order. Either may be
 * NULL. Returns what ended the batches: RELEX_NEED_INPUT, RELEX_END, RELEX_STOPPED or an error.
 * After RELEX_STOPPED the stream can only be reset or freed. */
RELEX_API relex_status relex_stream_drain(relex_stream *stream, unsigned threads,
                                          relex_batch_fn *work, relex_batch_fn *commit,
                                          void *context);

/* Copies `size` bytes from `offset` into `buffer`, and returns how many it could: 0 on an
 * error. More than `size`, such as pread's -1, counts as 0. */
typedef size_t relex_read_fn(void *context, uint64_t offset, void *buffer, size_t size);

/* Feeds and drains `*size` more bytes, which the threads read for themselves: the quickest way
 * through a file. Offsets count from the first of these bytes. Calls of `read` overlap, come in any
 * order and may ask for a byte twice. One that falls short may end the call, with all before it
 * fed. `*size` becomes the number of bytes fed. Call it wherever a chunk could be fed. */
RELEX_API relex_status relex_stream_pull(relex_stream *stream, relex_read_fn *read, uint64_t *size,
                                         unsigned threads, relex_batch_fn *work,
                                         relex_batch_fn *commit, void *context);

typedef void relex_token_fn(void *context, const relex_token *token);

/* Receives the kinds routed to the side, in order. With no function they are dropped. */
RELEX_API void relex_stream_on_side(relex_stream *stream, relex_token_fn *receive, void *context);

typedef struct relex_stream_error {
    relex_status status;
    const char *message; /* the cause and the position, in one line */
    uint64_t offset;
    uint64_t line, column; /* 0 without RELEX_SETTING_POSITIONS */
    uint32_t rule;         /* 0 if none is to blame */
} relex_stream_error;

/* The error that stopped the stream, or NULL. */
RELEX_API const relex_stream_error *relex_stream_get_error(const relex_stream *stream);

typedef void relex_error_fn(void *context, const relex_stream_error *error);

/* With a function, a token that passes RELEX_SETTING_MAX_TOKEN_BYTES no longer stops the stream.
 * The function is told of it, on the caller's thread and after every token before it. Input is then
 * passed over to the end of the line on which the limit was reached, and scanning goes on in the
 * condition in which it began, with an empty stack. */
RELEX_API void relex_stream_skip_long_tokens(relex_stream *stream, relex_error_fn *report,
                                             void *context);

/* Where scanning stands: after the last batch, and any skipped text that followed it. */
RELEX_API const relex_scanner *relex_stream_scanner(const relex_stream *stream);
RELEX_API uint64_t relex_stream_offset(const relex_stream *stream);
RELEX_API uint32_t relex_stream_condition(const relex_stream *stream);
RELEX_API size_t relex_stream_stack_depth(const relex_stream *stream);

/* A host's actions. They apply where scanning stands, so call them before the first token, or
 * after a token that needs its host under RELEX_OPTION_STOP_FOR_HOST. relex_stream_less gives
 * back all but the first `keep` bytes of that token, and is an error at any other time. */
RELEX_API relex_status relex_stream_begin(relex_stream *stream, uint32_t condition);
RELEX_API relex_status relex_stream_push(relex_stream *stream, uint32_t condition);
RELEX_API relex_status relex_stream_pop(relex_stream *stream);
RELEX_API relex_status relex_stream_less(relex_stream *stream, size_t keep);

/* ---- Batches: tokens as columns; a batch belongs to its stream's thread -------------------- */

/* Token i is text[starts[i]] up to text[ends[i]], and lies at offset + starts[i] of the input. */
RELEX_API size_t relex_batch_count(const relex_batch *batch);
RELEX_API const uint32_t *relex_batch_rules(const relex_batch *batch);
RELEX_API const uint32_t *relex_batch_starts(const relex_batch *batch);
RELEX_API const uint32_t *relex_batch_ends(const relex_batch *batch);
RELEX_API const char *relex_batch_text(const relex_batch *batch);
RELEX_API uint64_t relex_batch_offset(const relex_batch *batch);

/* Computed on first use. NULL without RELEX_SETTING_POSITIONS. */
RELEX_API const uint64_t *relex_batch_lines(const relex_batch *batch);
RELEX_API const uint64_t *relex_batch_columns(const relex_batch *batch);

RELEX_API relex_token relex_batch_token(const relex_batch *batch, size_t index);

/* The scanner that made the batch, alive as long as the batch is, and its version in the slot.
 * The version is 0 for a stream that has no slot. */
RELEX_API const relex_scanner *relex_batch_scanner(const relex_batch *batch);
RELEX_API uint64_t relex_batch_version(const relex_batch *batch);

/* ---- Slots: swap scanners under running streams; shared between threads -------------------- */

/* The slot retains the scanner, as version 1. */
RELEX_API relex_status relex_slot_new(const relex_scanner *scanner, relex_slot **slot);

/* Streams on the slot keep it alive. */
RELEX_API void relex_slot_release(relex_slot *slot);

/* Makes the scanner current and returns its version; 0 for NULL. It never waits for a stream.
 * The input that earlier versions have scanned counts towards the scanner's native code. */
RELEX_API uint64_t relex_slot_publish(relex_slot *slot, const relex_scanner *scanner);

/* The current scanner, which the caller releases. `version` may be NULL. */
RELEX_API relex_scanner *relex_slot_acquire(relex_slot *slot, uint64_t *version);

/* A stream that adopts each scanner published in the slot, at its swap point. */
RELEX_API relex_status relex_stream_new_on_slot(relex_slot *slot, relex_stream **stream);

/* ---- Fields: the named captures of a token; one thread at a time --------------------------- */

typedef enum relex_field_type {
    RELEX_FIELD_STRING = 0,
    RELEX_FIELD_INT = 1,
    RELEX_FIELD_FLOAT = 2,
    RELEX_FIELD_TIME = 3,   /* a date and time of day, as written */
    RELEX_FIELD_JSON = 4,   /* an object, an array, true, false or null: valid JSON, as written */
    RELEX_FIELD_W3C = 5,    /* a line of a W3C extended log, whose columns an earlier line names */
    RELEX_FIELD_BOOLEAN = 6 /* "true" or "false", in any case */
} relex_field_type;

typedef struct relex_field {
    const char *name; /* not terminated, since a logfmt key is part of the input */
    size_t name_size;
    const char *text;
    size_t size;
    relex_field_type type; /* as declared; the text need not fit it */
    /* Its number in the rule. A lex rule has one capture for each name, and a grok or Perl pattern
     * one for each named group. RELEX_NOT_FOUND if the name was found in the text. */
    uint32_t capture;
} relex_field;

/* A capture of a rule, as a field without text. It lasts as long as the scanner, and is NULL out of
 * range. */
RELEX_API const relex_field *relex_scanner_capture(const relex_scanner *scanner, uint32_t rule,
                                                   uint32_t capture);

/* Whether a capture gives fields that the text names, as those of the types logfmt and json do. */
RELEX_API bool relex_scanner_capture_expands(const relex_scanner *scanner, uint32_t rule,
                                             uint32_t capture);

/* Working memory for extraction, good for any scanner. NULL when memory runs out. */
RELEX_API relex_fields *relex_fields_new(void);
RELEX_API void relex_fields_free(relex_fields *fields);

/* Finds the captures that took part in a match of `rule`, in the order of the pattern. `text` is
 * the token. The list lasts until the next extraction, and no longer than scanner and text. */
RELEX_API relex_status relex_fields_extract(relex_fields *fields, const relex_scanner *scanner,
                                            uint32_t rule, const char *text, size_t size,
                                            const relex_field **list, size_t *count);

/* The faster way, for a caller that has looked at the rule's captures beforehand. Capture i goes
 * from text[bounds[2 * i]] up to text[bounds[2 * i + 1]]; the first is RELEX_NOT_FOUND if it took
 * no part. Nothing is decoded. The bounds are NULL for a rule without captures, and last until the
 * next use of `fields`. */
RELEX_API relex_status relex_fields_locate(relex_fields *fields, const relex_scanner *scanner,
                                           uint32_t rule, const char *text, size_t size,
                                           const uint32_t **bounds);

/* Lists the members of a JSON object, as for a capture of the type json: the way into a field that
 * is itself an object. RELEX_ERROR_UNMATCHED if the text is no valid object. The list lasts until
 * the next use of `fields`, but a value of RELEX_FIELD_JSON always lies within `text`. */
RELEX_API relex_status relex_fields_members(relex_fields *fields, const char *text, size_t size,
                                            const relex_field **list, size_t *count);

/* As relex_fields_locate and relex_fields_extract, for a token of a batch; the result lasts no
 * longer than that. With RELEX_SETTING_CAPTURES these are faster still for patterns, which then
 * find the captures of many lines together, while they are matched. */
RELEX_API relex_status relex_fields_locate_token(relex_fields *fields, const relex_batch *batch,
                                                 size_t index, const uint32_t **bounds);
RELEX_API relex_status relex_fields_extract_token(relex_fields *fields, const relex_batch *batch,
                                                  size_t index, const relex_field **list,
                                                  size_t *count);

/* The captures of a whole batch, with a row for each token and a column for each capture number.
 * Capture c of token i goes from text[starts[c * stride + i]] up to text[ends[c * stride + i]],
 * where `text` is the batch's. Its start is RELEX_NOT_FOUND if it took no part. A row has as many
 * captures as its rule; what the further columns hold there means nothing. */
typedef struct relex_columns {
    const uint32_t *starts, *ends;
    size_t stride;
} relex_columns;

/* The fastest way to fields, above all with RELEX_SETTING_CAPTURES. Nothing is decoded. The columns
 * last until the next call of this function with `fields`, and no longer than the batch. */
RELEX_API relex_status relex_fields_locate_batch(relex_fields *fields, const relex_batch *batch,
                                                 const relex_columns **columns);

typedef struct relex_message {
    uint32_t rule; /* 0 unless the message is one token, apart from text that is skipped */
    uint32_t kind;
    const char *kind_name;
    const relex_field *fields; /* as relex_fields_extract lists them */
    size_t field_count;
} relex_message;

/* One message, as from a socket or a queue, in one call: resets the stream, scans the text as a
 * whole input and extracts the fields. The result lasts until the stream or `fields` is next used,
 * and no longer than the text. To patterns the text is one record, even if it is empty or has
 * several lines; only a line end that closes it is left out. */
RELEX_API relex_status relex_stream_parse_message(relex_stream *stream, relex_fields *fields,
                                                  const char *text, size_t size,
                                                  relex_message *message);

/* ---- Searches: every match of patterns in a text; one thread at a time --------------------- */

/* One value that a named group took. */
typedef struct relex_captured {
    uint32_t capture; /* its number in the rule */
    uint32_t start, end;
} relex_captured;

/* Offsets count from the start of the text. */
typedef struct relex_match {
    uint32_t rule;
    uint32_t start, end;    /* \K moves the start */
    const uint32_t *bounds; /* as relex_fields_locate gives them: the last value of each group */

    /* Every value that a group took within this match, in the order in which they ended. A group
     * in a repeat has one for each round. */
    const relex_captured *history;
    size_t history_count;
} relex_match;

/* Working memory, good for any scanner. NULL when memory runs out. */
RELEX_API relex_search *relex_search_new(void);
RELEX_API void relex_search_free(relex_search *search);

/* Begins a search of a text, which may hold newlines and is at most 2 GiB long. It looks for one
 * rule, or with 0 for all of them, as if they were the alternatives of one pattern. Scanner and
 * text must last as long as the search goes on.
 *
 * A lex spec is not searched. Given one of its rules that has captures, and a token of that rule,
 * the one match is the whole token, which tells the history of its groups. */
RELEX_API relex_status relex_search_begin(relex_search *search, const relex_scanner *scanner,
                                          uint32_t rule, const char *text, size_t size);

/* RELEX_OK with the next match, RELEX_END or an error. The matches are those of Perl's s///g: they
 * do not overlap, look-behinds see the text before them, and a match may be empty, but not twice
 * at one place. All of them together take time linear in the text. The match lasts until the
 * search is next used. */
RELEX_API relex_status relex_search_next(relex_search *search, const relex_match **match);

/* Lists, in order, all the rules that match anywhere in a record, where a stream gives the first.
 * It ends any search that was going on, and the list lasts until the next use of `search`. */
RELEX_API relex_status relex_search_rules(relex_search *search, const relex_scanner *scanner,
                                          const char *text, size_t size, const uint32_t **rules,
                                          size_t *count);

/* ---- Covers: where else the value of a field may lie; one thread at a time ----------------- */

typedef bool relex_capture_test(void *context, const relex_field *capture);

/* For the field that consists of the captures which pass the test. It retains the scanner. */
RELEX_API relex_status relex_cover_new(const relex_scanner *scanner, relex_capture_test *is_chosen,
                                       void *context, relex_cover **cover);
RELEX_API void relex_cover_free(relex_cover *cover);

/* Whether one match of a rule can give the field several values. A search lists them all. */
RELEX_API bool relex_cover_repeats(const relex_cover *cover, uint32_t rule);

/* For a token in which the field took no part: lists the free text that the rule read in its place,
 * as access.l reads a `request` in place of a `path`. The list lasts until the next call. */
RELEX_API relex_status relex_cover_find(relex_cover *cover, uint32_t rule, const char *text,
                                        size_t size, const relex_captured **places, size_t *count);

/* ---- Attributes: values of tokens, whatever the locale ------------------------------------- */

/* All of the text must be the number. Base 0 reads the prefixes of C: 0x, 0b and 0.
 * On RELEX_ERROR_OVERFLOW the value is the nearest that the type holds. */
RELEX_API relex_status relex_parse_int(const char *text, size_t size, int base, int64_t *value);
RELEX_API relex_status relex_parse_float(const char *text, size_t size, double *value);

/* Interns names to indices that count from 0 and never change. One thread at a time. The reserved
 * words, if any, take the first indices, in their order. NULL when memory runs out. */
RELEX_API relex_symbols *relex_symbols_new(const char *const *reserved, size_t count);
RELEX_API void relex_symbols_free(relex_symbols *symbols);
RELEX_API relex_status relex_symbols_intern(relex_symbols *symbols, const char *name, size_t size,
                                            uint32_t *index);
RELEX_API uint32_t relex_symbols_find(const relex_symbols *symbols, const char *name, size_t size);
RELEX_API uint32_t relex_symbols_count(const relex_symbols *symbols);

/* Terminated, and lasts as long as the table. `size` may be NULL. */
RELEX_API const char *relex_symbols_name(const relex_symbols *symbols, uint32_t index,
                                         size_t *size);

#ifdef __cplusplus
}
#endif

#endif
