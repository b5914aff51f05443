#include "logs/redact/rules.h"

#include <stdlib.h>

static relex_status take_tokens(rule_runner *self, const relex_scanner *scanner, span text)
{
    const relex_batch *batch;
    relex_status status;
    while ((status = relex_stream_next_batch(self->stream, &batch)) == RELEX_OK) {
        uint64_t offset = relex_batch_offset(batch);
        const uint32_t *rules = relex_batch_rules(batch);
        const uint32_t *starts = relex_batch_starts(batch);
        const uint32_t *ends = relex_batch_ends(batch);
        for (size_t i = 0, count = relex_batch_count(batch); i < count; i++) {
            uint64_t end = RX_MIN(offset + ends[i], span_size(text));
            if (rules[i] != 0 && offset + starts[i] < end &&
                !RX_PUSH(&self->tokens,
                         (found_token){{text.start + offset + starts[i], text.start + end},
                                       relex_scanner_rule(scanner, rules[i])->kind}))
                return RELEX_ERROR_MEMORY;
        }
    }
    return status;
}

uint32_t rx_run_rules(rule_runner *self, const relex_scanner *scanner, uint32_t condition,
                      span text, bool ends_line, findings *found)
{
    enum { LONGEST_TOKEN = 1 << 30 }; /* the caller has limited its lines already */
    self->tokens.count = 0;
    if (!self->stream || relex_stream_scanner(self->stream) != scanner) {
        relex_stream_free(self->stream);
        note_status(found, relex_stream_new(scanner, &self->stream));
        if (!self->stream)
            return condition;
        relex_stream_set(self->stream, RELEX_SETTING_MAX_TOKEN_BYTES, LONGEST_TOKEN);
    }
    relex_stream_reset(self->stream);
    relex_stream_begin(self->stream, condition);
    relex_stream_feed(self->stream, text.start, span_size(text));
    if (ends_line && byte_before(text, text.end) != '\n') {
        note_status(found, take_tokens(self, scanner, text));
        relex_stream_feed(self->stream, "\n", 1);
    }
    relex_stream_finish(self->stream);
    note_status(found, take_tokens(self, scanner, text));
    return relex_stream_condition(self->stream);
}

void rx_rule_runner_free(rule_runner *self)
{
    relex_stream_free(self->stream);
    free(self->tokens.items);
}
