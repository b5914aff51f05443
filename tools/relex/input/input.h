/* Runs a command's inputs through a scanner: opening, decoding, ranges, following and reloading.
 * A command says what to read in input_settings, and receives the tokens in an input_sink. */
#ifndef RELEX_TOOL_INPUT_H
#define RELEX_TOOL_INPUT_H

#include <relex/relex.h>
#include <time.h>

/* Compiles the spec afresh for --watch, on a thread of its own, and prints nothing.
 * On failure it returns NULL, and the first error among the diagnostics says why. */
typedef relex_scanner *input_reload_fn(void *context, relex_diagnostics *diagnostics);

struct input_range {
    bool given;
    uint64_t start, end;
    uint64_t first_line; /* the line that holds byte `start`; 0: count the lines before it */
};

/* Zero is the default of every member. */
// NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding): there is one, ordered by topic
struct input_settings {
    const char *const *files; /* none, or "-", is standard input */
    size_t file_count;

    bool has_patterns;        /* so the scanner gives records, and knows `record_start` itself */
    const char *record_start; /* the pattern of a record's first line; NULL: every line */

    unsigned threads;  /* 0: the cores available */
    const char *start; /* the first start condition */
    bool positions;    /* the sink asks batches for lines or columns */
    bool captures;     /* the sink asks for the fields of every token */
    bool skip_long_tokens;
    uint64_t max_token_bytes;
    uint64_t max_stack_depth;

    bool no_decode;
    const char *encoding;

    bool follow;
    uint64_t idle_ms; /* after which --follow gives up waiting for more of a record; 0: a second */
    bool from_end;
    const char *state_file;

    bool watch;
    const char *const *rule_files; /* and folders; none for a bundled spec */
    size_t rule_file_count;
    struct timespec spec_read_at; /* timespec_get before the first compile: later edits count */
    relex_swap_point swap_point;
    input_reload_fn *reload;
    void *reload_context;

    struct input_range range;

    bool no_progress; /* else shown when standard error is a terminal and standard output is not */
};

struct input_file {
    const char *name; /* as given, or ARCHIVE:MEMBER; "-" is standard input. Until `end_file`. */
    bool has_mark;    /* a UTF-8 byte-order mark was taken off just before the bytes to come */
    int64_t modified; /* as in relex_file */
};

/* `work` and `commit` are those of relex_stream_drain, with workers below input_threads. The rest
 * run on the caller's thread, while no worker does. Any may be NULL. One that returns false has
 * reported why, and ends the run with status 2.
 *
 * `end_file` follows each `begin_file`, after an error in the input too. When several files are
 * followed, the pair stands around each stretch of one file. Under --watch the scanner can differ
 * from batch to batch.
 *
 * For --state to lose nothing, a sink must keep to this. Before a position is saved, the run calls
 * `end_file` and `flush`; all that `commit` has received must then have been written, unless
 * `holds_back` says otherwise. A sink without `flush` is taken to write after the run, and the
 * position is then saved only by input_exit_status. */
struct input_sink {
    void *context;
    bool (*begin_file)(void *context, const struct input_file *file);
    relex_batch_fn *work;
    relex_batch_fn *commit;
    bool (*flush)(void *context); /* the input is idle, or a message is due: write what is held */
    bool (*end_file)(void *context);
    bool expects_lines; /* so a file whose lines end in CR alone gets a warning */

    /* For a sink that keeps lines beyond `end_file`, as to join them. While `holds_back` is true of
     * an input's name, its saved position stays where it was. `close_file` comes under --follow
     * when no more of that input will, between its last `begin_file` and `end_file`, and must write
     * what is kept.
     */
    bool (*holds_back)(void *context, const char *name);
    bool (*close_file)(void *context);

    /* For a sink that needs a file's header. Receives, in whole lines and after `begin_file`, the
     * text that --from-end or --state passes over. Reading that text takes time. */
    void (*recall)(void *context, const char *lines, size_t size);

    /* For a sink with something of its own to keep of an input from one run with --state to the
     * next. `write_memo` returns a text to be freed, or NULL to leave the last. `read_memo` gets
     * that before any of the input, and may get one that another sink wrote. */
    char *(*write_memo)(void *context, const char *name);
    void (*read_memo)(void *context, const char *name, const char *memo);
};

/* Reads START:END, where either may be left out and may end in K, M, G or T. */
bool input_parse_range(const char *text, struct input_range *range);

/* The number of workers that the sink must be ready for. */
unsigned input_threads(const struct input_settings *settings);

/* Whether there is more than one input, an archive, or a glob that --follow will expand. */
bool input_has_several_files(const struct input_settings *settings);

/* False for a range that continues another's output, and so must not repeat a header. */
bool input_opens_output(const struct input_settings *settings);

/* Shows the start of the first input, decoded as the run will decode it, whatever the range: up to
 * `wanted` bytes, so the last line may be cut. A pipe that has given a whole line and then pauses
 * gives fewer, and --follow waits for a line. The run still gets every byte. Call it before
 * input_run; the bytes last until the next call. False, after a message, if the input cannot be
 * opened or none of it can be decoded. */
bool input_peek(const struct input_settings *settings, size_t wanted, const char **bytes,
                size_t *size);

/* Checks that the settings agree, scans every input, reports each failure, and returns the exit
 * status. SIGINT and SIGTERM end the input early: what is pending still reaches the sink. */
int input_run(const struct input_settings *settings, const relex_scanner *scanner,
              const struct input_sink *sink);

/* Call this last, with all output written. It saves the last positions for --state. If a signal cut
 * an input short, the process dies of it here, as its parent expects. Otherwise it returns
 * `status`, or a worse one. */
int input_exit_status(int status);

#endif
