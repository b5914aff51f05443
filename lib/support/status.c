#include "relex/relex.h"

#define QUOTE(number) #number
#define DOTTED(major, minor, patch) QUOTE(major) "." QUOTE(minor) "." QUOTE(patch)

const char *relex_version(void)
{
    return DOTTED(RELEX_VERSION_MAJOR, RELEX_VERSION_MINOR, RELEX_VERSION_PATCH);
}

const char *relex_status_text(relex_status status)
{
    switch (status) {
    case RELEX_OK: return "success";
    case RELEX_NEED_INPUT: return "more input is needed";
    case RELEX_END: return "end of input";
    case RELEX_STOPPED: return "stopped by the caller";
    case RELEX_ERROR_MEMORY: return "out of memory";
    case RELEX_ERROR_USAGE: return "bad argument, or a call out of order";
    case RELEX_ERROR_IO: return "input or output failed";
    case RELEX_ERROR_SPEC: return "the spec has errors";
    case RELEX_ERROR_LIMIT: return "a limit was passed";
    case RELEX_ERROR_BACKEND: return "the back end cannot run";
    case RELEX_ERROR_UNMATCHED: return "no rule matches";
    case RELEX_ERROR_EMPTY_TOKEN: return "an empty token would repeat for ever";
    case RELEX_ERROR_EMPTY_STACK: return "the start-condition stack is empty";
    case RELEX_ERROR_NOT_A_NUMBER: return "not a number";
    case RELEX_ERROR_OVERFLOW: return "the number is out of range";
    case RELEX_ERROR_DATA: return "the input is damaged or unreadable";
    }
    return "unknown status";
}
