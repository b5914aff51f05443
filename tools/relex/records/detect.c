#include "records/detect.h"

/* Specs overlap: HAProxy's lines are syslog too. So a spec scores for each line that it reads, and
 * a little more for each capture that it fills, which lets the more exact spec miss a few lines. */
enum { POINTS_A_LINE = 100, POINTS_A_CAPTURE = 1, POINTS_A_LINE_WITH_SIGN = 3 };

/* Some programs share a layout, and only what they write in it tells them apart. */
static bool shows_sign_of(const relex_bundled *spec, text_sample sample)
{
    static const struct {
        const char *spec, *text;
    } signs[] = {{"klog", ".go:"},
                 {"java", "\tat "},
                 {"python", "Traceback (most recent call last):"},
                 {"python", "WARNING"},
                 {"python", "CRITICAL"},
                 {"python", " - INFO - "}};
    for (size_t i = 0; i < COUNT_OF(signs); i++)
        if (strcmp(signs[i].spec, spec->name) == 0 &&
            memmem(sample.text, sample.size, signs[i].text, strlen(signs[i].text)))
            return true;
    return false;
}

typedef struct spec_score {
    size_t lines, points;
    size_t skipped_lines; /* among them: directives, which make no record */
} spec_score;

static bool is_logfmt(const log_record *record)
{
    return relex_scanner_capture_expands(record->scanner, record->rule, 0) &&
           relex_scanner_capture(record->scanner, record->rule, 0)->type != RELEX_FIELD_JSON;
}

/* logfmt reads any sentence that holds a "=", with its other words as keys. */
static bool is_made_of_pairs(const log_record *record)
{
    size_t pairs = 0;
    for (size_t i = 0; i < record->count; i++) {
        const relex_field *field = &record->fields[i];
        const char *after_key = field->name + field->name_size;
        pairs += field->capture == RELEX_NOT_FOUND && after_key < record->readable_end &&
                 *after_key == '=';
    }
    return 2 * pairs >= record->count;
}

static void score_record(void *context, const log_record *record)
{
    spec_score *score = context;
    if (is_logfmt(record) && !is_made_of_pairs(record))
        return;
    size_t lines = count_lines(record->text, record->size);
    score->lines += lines;
    score->skipped_lines += relex_scanner_rule(record->scanner, record->rule)->skipped ? lines : 0;
    score->points += POINTS_A_LINE * lines;
    for (size_t i = 0; i < record->count; i++)
        if (record->fields[i].capture != RELEX_NOT_FOUND &&
            record->fields[i].type != RELEX_FIELD_W3C)
            score->points += POINTS_A_CAPTURE;
}

static spec_score score_spec(const relex_bundled *spec, const relex_options *options,
                             text_sample sample)
{
    spec_score score = {0};
    relex_scanner *scanner = NULL;
    relex_compile(spec->text, spec->size, spec->name, options, &scanner, NULL);
    if (survey_captures(allocated(scanner), NULL).has_captures)
        visit_records(scanner, sample, score_record, &score);
    relex_scanner_release(scanner);
    if (shows_sign_of(spec, sample))
        score.points += POINTS_A_LINE_WITH_SIGN * score.lines;
    return score;
}

static bool reads_most(spec_score score, size_t lines)
{
    return score.lines == lines ||
           2 * (score.lines - score.skipped_lines) > lines - score.skipped_lines;
}

spec_fit find_fitting_spec(text_sample sample)
{
    relex_options *options = allocated(relex_options_new());
    relex_options_set(options, RELEX_OPTION_BACKEND, RELEX_BACKEND_LAZY); /* the soonest ready */
    relex_options_set(options, RELEX_OPTION_KEEP_SKIPPED, 1);
    spec_fit best = {.lines = count_lines(sample.text, sample.size)};
    size_t best_points = 0;
    for (size_t i = 0; best.lines > 0 && relex_bundled_get(i); i++) {
        spec_score score = score_spec(relex_bundled_get(i), options, sample);
        if (reads_most(score, best.lines) && score.points > best_points) {
            best.spec = relex_bundled_get(i);
            best.read_lines = score.lines;
            best_points = score.points;
        }
    }
    relex_options_free(options);
    return best;
}
