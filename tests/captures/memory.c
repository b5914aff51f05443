/* Fails each allocation of building and extracting captures in turn. */
#include "../engine/failing_allocator.h"
#include "relex/relex.h"

#include <criterion/criterion.h>

static const char spec[] = "%%\n(?<head:lines>[a-z\\n]+):(?<pairs:logfmt>.*)  return RECORD;\n";
static const char token[] = "one\ntwo:a=\"\\t\" b c d e f g h i j k l m n o p q r s t";
enum { FIELD_COUNT = 21 };

static relex_status count_fields(size_t *count)
{
    relex_scanner *scanner;
    relex_status status = relex_compile(spec, sizeof spec - 1, "spec", NULL, &scanner, NULL);
    relex_fields *fields = relex_fields_new();
    const relex_field *list;
    if (status == RELEX_OK && !fields)
        status = RELEX_ERROR_MEMORY;
    if (status == RELEX_OK)
        status = relex_fields_extract(fields, scanner, 1, token, sizeof token - 1, &list, count);
    relex_fields_free(fields);
    relex_scanner_release(scanner);
    return status;
}

Test(memory, every_failure_is_returned_and_leaks_nothing)
{
    size_t doomed = 0;
    allocator_report report;
    do {
        size_t count = 0;
        allocator_start(++doomed);
        relex_status status = count_fields(&count);
        report = allocator_stop();
        cr_assert(status == RELEX_OK ? count == FIELD_COUNT
                                     : report.refused && status == RELEX_ERROR_MEMORY,
                  "allocation %zu: %s", doomed, relex_status_text(status));
        cr_assert_eq(report.live_blocks, 0, "allocation %zu: a leak", doomed);
    } while (report.refused);
    cr_assert_gt(doomed, 1, "the allocator is not in the way");
}
