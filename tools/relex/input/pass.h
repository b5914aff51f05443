/* A run is a command's whole job. A pass takes one file through a stream into the run's sink. */
#ifndef RELEX_TOOL_PASS_H
#define RELEX_TOOL_PASS_H

#include "progress.h"
#include "reader.h"

#include <pthread.h>
#include <stdatomic.h>

struct run {
    const struct input_settings *settings;
    const struct input_sink *sink;
    const relex_scanner *scanner;
    relex_slot *slot; /* under --watch; it then has the current scanner */
    unsigned threads;
    struct progress progress;
    const struct pass *open_pass; /* between its begin_file and end_file */
    exit_status status;
    bool halted; /* the sink has failed */
    atomic_bool has_told_of_simulation;
    pthread_mutex_t *lock; /* if set, it is held, but let go around all that output can block */
};

struct chunk {
    const char *bytes;
    size_t size;
};

/* Its stream points to it, so it cannot be moved. */
struct pass {
    struct run *run;
    const char *name;
    relex_stream *stream;
    relex_status status; /* what the stream last said */
    int64_t modified;
    bool has_mark;
    bool begun;
};

/* Has the sink write what it holds. */
void run_flush(struct run *run);

/* Ends the stretch of whichever input has one open. */
void run_end_file(struct run *run);

/* Prints a message about an input, after the output that came before it. */
void run_report(struct run *run, const char *name, const struct fault *fault);

/* A stream on the run's scanner, with its limits and first condition. */
relex_status run_new_stream(const struct run *run, relex_stream **stream);

/* A pass with no stream until pass_start. */
void pass_init(struct pass *pass, struct run *run, const char *name);
void pass_start(struct pass *pass);

/* Shows the sink lines that are passed over. */
void pass_recall(struct pass *pass, struct chunk lines);

/* Tells the sink that no more of this input will come. */
void pass_close_input(struct pass *pass);

/* Reports what went wrong, if anything did. */
void pass_close(struct pass *pass);

/* Each delivers all the tokens that it can. The flush takes the input so far as complete. */
void pass_feed(struct pass *pass, struct chunk chunk);
void pass_flush(struct pass *pass);
void pass_finish(struct pass *pass);

static inline bool pass_wants_input(const struct pass *pass)
{
    return pass->status == RELEX_NEED_INPUT && !pass->run->halted;
}

/* Scans the reader's current file to its end, and notes any error in the reader's fault. */
void pass_scan(struct pass *pass, struct reader *reader);

#endif
