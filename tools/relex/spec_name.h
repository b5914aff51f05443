/* What the SPEC of a command line stands for: a bundled spec, a file, `auto`, or a log that was
 * given in its place. */
#ifndef RELEX_TOOL_SPEC_NAME_H
#define RELEX_TOOL_SPEC_NAME_H

#include "messages.h"
#include "relex/logs.h"
#include "settings.h"

/* relex_detect_spec, which here cannot fail. */
relex_detection detect_spec(const char *sample, size_t size);

/* A bundled spec's name always means that spec, whatever files there are. False, with a message,
 * if SPEC is neither such a name nor a file. */
bool settle_spec(run_settings *settings);

/* The same for a command that reads input, where `auto` becomes the bundled spec that fits it. */
bool settle_spec_for_input(run_settings *settings);

/* The bundled spec that SPEC stands for, or NULL. */
const relex_bundled *bundled_spec_of(const run_settings *settings);

/* Says that no spec has this name, and which may have been meant. */
exit_status fail_on_spec_name(const char *name, const char *cause);

/* After SPEC has failed to compile: if it is a log, says so with the command that was meant. */
bool blame_forgotten_spec(const run_settings *settings);

#endif
