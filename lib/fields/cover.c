/* Finds where the value of a field may lie in a token that has no such field.
 *
 * A pattern loses a field by taking a bypass: it skips the optional group that holds the field, or
 * takes another alternative. The text that the field should have had then goes to a loop over free
 * text, such as `.*`, within the bypass or next to it:
 *
 *     (?:%{WORD:verb} %{NOTSPACE:path}|%{DATA:raw})         the loop lies in the bypass
 *     (?:\[client %{IP:client}\] )?%{GREEDYDATA:message}    it touches an empty bypass
 *
 * So each rule's tree is copied with new captures, one around each bypass and each such loop, and
 * that copy is run on the token. Where a literal leads up to the field, as "client " does above,
 * the loop can hold the value only after that label. */
#include "captures/captures.h"
#include "parsed.h"
#include "regex/nodes.h"
#include "scanner/scanner.h"
#include "support/ascii.h"

#include <stdlib.h>
#include <strings.h>

enum { LONGEST_LITERAL = 32, SHORTEST_WORD = 2, SHORTEST_LOOP = 64 };

/* A word in lower case, an opening bracket or a newline; empty if there is none. */
typedef struct label {
    char text[LONGEST_LITERAL];
    uint32_t position; /* of its literal, in the walk */
} label;

/* A capture of the copy. */
typedef struct mark {
    bool is_bypass, is_named;
    bool takes_quotes;                   /* a loop that does is no mere string */
    uint32_t first_label, end_of_labels; /* a bypass's; if it has none, it needs none */
} mark;

typedef struct covered_rule {
    uint32_t first_mark;
    bool has_field, repeats;
} covered_rule;

struct relex_cover {
    relex_scanner *scanner;
    rx_arena arena;
    covered_rule *rules; /* of rule n at [n - 1] */
    RX_ARRAY(mark) marks;
    RX_ARRAY(label) labels; /* one for each group of the field */
    rx_grammar grammar;     /* of the copies */
    rx_programs programs;   /* built when first needed, like the next */
    rx_captures *captures;
    rx_finder finder;
    RX_ARRAY(relex_captured) places;
};

/* ---- Loops over free text ------------------------------------------------------------------ */

/* Whether a node matches this one byte. */
static bool takes(const rx_node *node, unsigned byte)
{
    if (node->shortest > 1 || node->type == RX_NODE_LOOK)
        return false;
    if (node->type == RX_NODE_BYTES)
        return rx_byteset_has(node->bytes, byte);
    for (uint32_t i = 0; i < node->child_count; i++)
        if ((node->type != RX_NODE_SEQUENCE || node->children[i]->shortest == node->shortest) &&
            takes(node->children[i], byte))
            return true;
    return false;
}

static bool is_free_loop(const rx_node *node)
{
    return node->type == RX_NODE_REPEAT && node->most >= SHORTEST_LOOP &&
           takes(node->children[0], ' ') && takes(node->children[0], 'a') &&
           takes(node->children[0], '0');
}

/* Whether a node can reach such a loop, and leave it, on letters alone. */
static bool is_free_text(const rx_node *node)
{
    bool has_loop = is_free_loop(node);
    for (uint32_t i = 0; node->type != RX_NODE_LOOK && i < node->child_count; i++) {
        const rx_node *child = node->children[i];
        if (is_free_text(child))
            has_loop = true;
        else if (node->type == RX_NODE_SEQUENCE && child->shortest > 0 && !takes(child, 'a'))
            return false;
    }
    return has_loop;
}

/* Such a field, as a stack trace is, cannot lie in the rest of a line. */
static bool needs_newline(const rx_node *node)
{
    if (node->type == RX_NODE_BYTES)
        return rx_byteset_has(node->bytes, '\n') && rx_byteset_count(node->bytes) == 1;
    if (node->shortest == 0)
        return false;
    bool needs_all = node->type == RX_NODE_CHOICE;
    for (uint32_t i = 0; i < node->child_count; i++)
        if (needs_newline(node->children[i]) != needs_all)
            return !needs_all;
    return needs_all;
}

/* ---- Copying a tree ------------------------------------------------------------------------ */

typedef struct walk {
    relex_cover *cover;
    rx_report report;
    const rx_pattern *pattern;
    const bool *chosen; /* [capture] */
    covered_rule *rule;
    bool has_bypass;
    uint32_t position;             /* counts the nodes that have been entered */
    char literal[LONGEST_LITERAL]; /* the last bytes of the one that has just been passed */
    uint32_t literal_position;
} walk;

/* A copy, and the most values of the field that one match of it can have: 0, 1, or 2 for more. */
typedef struct copied {
    const rx_node *node;
    uint32_t values;
} copied;

static bool is_opening(int byte)
{
    return byte == '[' || byte == '(' || byte == '<' || byte == '\n';
}

static void pass_bytes(walk *self, const rx_byteset *bytes)
{
    unsigned first = rx_byteset_next(bytes, 0);
    bool is_caseless = rx_is_upper((int)first) && rx_byteset_has(bytes, first | 0x20);
    size_t size = strlen(self->literal);
    if (rx_byteset_count(bytes) != 1U + is_caseless) {
        self->literal[0] = '\0';
        return;
    }
    if (size == LONGEST_LITERAL - 1)
        memmove(self->literal, self->literal + 1, size--);
    self->literal[size] = (char)rx_to_lower((int)first);
    self->literal[size + 1] = '\0';
    if (rx_is_letter((int)first) || is_opening((int)first))
        self->literal_position = self->position;
}

static label label_of_literal(const walk *self)
{
    label made = {.position = self->literal_position};
    const char *end = self->literal + strlen(self->literal);
    while (end > self->literal && !rx_is_letter(end[-1]) && !is_opening(end[-1]))
        end--;
    const char *start = end;
    while (start > self->literal && rx_is_letter(start[-1]))
        start--;
    if (end - start >= SHORTEST_WORD)
        memcpy(made.text, start, (size_t)(end - start));
    else if (start == end && end > self->literal)
        made.text[0] = end[-1];
    return made;
}

static const rx_node *marked(walk *self, const rx_node *node, mark what)
{
    uint32_t number = (uint32_t)self->cover->marks.count - self->rule->first_mark;
    RX_APPEND(&self->report, &self->cover->marks, what);
    return rx_node_capture(&self->report, node, number);
}

/* The labels from `first_label` on are those of the group that is bypassed. They count only if all
 * lie within it, since the text before it has been read whichever way the match took. */
static const rx_node *bypass(walk *self, const rx_node *node, uint32_t entered, size_t first_label)
{
    const relex_cover *cover = self->cover;
    mark made = {true, .first_label = (uint32_t)first_label,
                 .end_of_labels = (uint32_t)cover->labels.count};
    for (size_t i = first_label; i < cover->labels.count; i++)
        if (!cover->labels.items[i].text[0] || cover->labels.items[i].position < entered)
            made.end_of_labels = made.first_label;
    self->has_bypass = true;
    return marked(self, node, made);
}

static bool holds_field(const walk *self, const rx_node *node)
{
    if (node->type == RX_NODE_CAPTURE && self->chosen[node->capture])
        return true;
    for (uint32_t i = 0; node->type != RX_NODE_LOOK && i < node->child_count; i++)
        if (holds_field(self, node->children[i]))
            return true;
    return false;
}

static uint32_t count_groups(const rx_node *node)
{
    uint32_t count = node->type == RX_NODE_CAPTURE;
    for (uint32_t i = 0; node->type != RX_NODE_CAPTURE && i < node->child_count; i++) {
        uint32_t inner = count_groups(node->children[i]);
        count = node->type == RX_NODE_CHOICE ? RX_MAX(count, inner) : count + inner;
    }
    return count;
}

/* A lex spec lists the layouts of a format as alternatives. One that has several fields of its own
 * is such a layout, and no fallback for text that the others failed to read. */
static bool is_other_layout(const walk *self, const rx_node *alternative)
{
    return !self->cover->grammar.reads_records && count_groups(alternative) > 1;
}

static copied copy(walk *self, const rx_node *node, bool marks_loops);

static copied copy_capture(walk *self, const rx_node *node, bool marks_loops)
{
    if (self->chosen[node->capture]) {
        RX_APPEND(&self->report, &self->cover->labels,
                  needs_newline(node) ? (label){"\n", self->position} : label_of_literal(self));
        return (copied){copy(self, node->children[0], false).node, 1};
    }
    if (holds_field(self, node))
        return copy(self, node->children[0], marks_loops);
    rx_capture_type type = self->pattern->captures[node->capture].type;
    const rx_node *body = copy(self, node->children[0], false).node;
    if (!marks_loops || (type != RX_CAPTURE_STRING && type != RX_CAPTURE_LINES) ||
        !is_free_text(node))
        return (copied){body, 0};
    return (copied){marked(self, body, (mark){.is_named = true, .takes_quotes = takes(node, '"')}),
                    0};
}

static copied copy_repeat(walk *self, const rx_node *node, bool marks_loops)
{
    rx_report *report = &self->report;
    uint32_t entered = self->position;
    size_t first_label = self->cover->labels.count;
    bool is_loop = is_free_loop(node) && !holds_field(self, node);
    copied body = copy(self, node->children[0], marks_loops && !is_loop);
    bool is_optional = body.values > 0 && node->least == 0 && node->most > 0;
    const rx_node *made = (node->lazy ? rx_node_lazy_repeat : rx_node_repeat)(
        report, body.node, is_optional ? 1 : node->least, node->most);
    if (is_optional) {
        const rx_node *ways[2];
        ways[node->lazy] = made;
        ways[!node->lazy] = bypass(self, rx_node_empty(), entered, first_label);
        made = rx_node_list(report, RX_NODE_CHOICE, ways, 2);
    }
    if (is_loop && marks_loops)
        made = marked(self, made, (mark){0});
    return (copied){made, RX_MIN(body.values * RX_MIN(node->most, 2), 2)};
}

static copied copy_list(walk *self, const rx_node *node, bool marks_loops)
{
    bool is_choice = node->type == RX_NODE_CHOICE;
    const walk before = *self;
    size_t first_label = self->cover->labels.count;
    const rx_node **children = RX_MAKE(&self->report, const rx_node *, node->child_count);
    uint32_t values = 0;
    for (uint32_t i = 0; children && i < node->child_count; i++) {
        if (is_choice) {
            memcpy(self->literal, before.literal, sizeof self->literal);
            self->literal_position = before.literal_position;
        }
        copied child = copy(self, node->children[i], marks_loops);
        children[i] = child.node;
        values = is_choice ? RX_MAX(values, child.values) : RX_MIN(values + child.values, 2);
    }
    for (uint32_t i = 0; is_choice && values > 0 && i < node->child_count; i++)
        if (!holds_field(self, node->children[i]) && !is_other_layout(self, node->children[i]))
            children[i] = bypass(self, children[i], before.position, first_label);
    if (is_choice)
        self->literal[0] = '\0';
    return (copied){children ? rx_node_list(&self->report, node->type, children, node->child_count)
                             : NULL,
                    values};
}

/* The copy has the same matches, and none of the old captures. */
static copied copy(walk *self, const rx_node *node, bool marks_loops)
{
    self->position++;
    switch (node->type) {
    case RX_NODE_EMPTY:
    case RX_NODE_LOOK: break;
    case RX_NODE_BYTES: pass_bytes(self, node->bytes); break;
    case RX_NODE_SEQUENCE:
    case RX_NODE_CHOICE: return copy_list(self, node, marks_loops);
    case RX_NODE_CAPTURE: return copy_capture(self, node, marks_loops);
    case RX_NODE_REPEAT: {
        if (node->most == 0)
            return (copied){rx_node_empty(), 0};
        copied made = copy_repeat(self, node, marks_loops);
        if (node->children[0]->type != RX_NODE_BYTES) /* blanks may stand after a label */
            self->literal[0] = '\0';
        return made;
    }
    case RX_NODE_ATOMIC: {
        copied body = copy(self, node->children[0], marks_loops);
        return (copied){rx_node_atomic(&self->report, body.node), body.values};
    }
    }
    return (copied){node, 0};
}

static relex_status copy_rule(relex_cover *self, uint32_t number, relex_capture_test *is_chosen,
                              void *context, rx_pattern *made)
{
    walk state = {self,
                  {.arena = &self->arena, .options = self->grammar.options},
                  &self->scanner->spec->grammar.patterns[number - 1],
                  .rule = &self->rules[number - 1]};
    covered_rule *rule = state.rule;
    bool *chosen = RX_MAKE(&state.report, bool, state.pattern->capture_count + 1);
    for (uint32_t i = 0; chosen && i < state.pattern->capture_count; i++)
        rule->has_field |= chosen[i] =
            is_chosen(context, relex_scanner_capture(self->scanner, number, i));
    state.chosen = chosen;
    rule->first_mark = (uint32_t)self->marks.count;
    *made = *state.pattern;
    if (!chosen || made->capture_count == 0)
        return state.report.status;

    copied whole = copy(&state, made->head, true);
    rule->repeats = whole.values > 1;
    /* Of lex rules without the field, only one that captures a whole text can be a fallback. */
    bool is_fallback = self->grammar.reads_records ||
                       (made->capture_count == 1 && self->marks.count > rule->first_mark &&
                        self->marks.items[self->marks.count - 1].takes_quotes);
    bool can_lose_field = rule->has_field ? state.has_bypass : is_fallback;
    made->head = whole.node;
    made->capture_count = can_lose_field ? (uint32_t)self->marks.count - rule->first_mark : 0;
    rx_capture *captures = RX_MAKE(&state.report, rx_capture, made->capture_count + 1);
    for (uint32_t i = 0; captures && i < made->capture_count; i++)
        captures[i] = (rx_capture){.name = "cover"};
    made->captures = captures;
    return state.report.status;
}

relex_status relex_cover_new(const relex_scanner *scanner, relex_capture_test *is_chosen,
                             void *context, relex_cover **cover)
{
    relex_cover *self = *cover = calloc(1, sizeof *self);
    if (!self)
        return RELEX_ERROR_MEMORY;
    self->scanner = relex_scanner_retain(scanner);
    self->grammar = scanner->spec->grammar;
    uint32_t count = self->grammar.spec.rule_count;
    rx_pattern *patterns = RX_NEW(&self->arena, rx_pattern, count + 1);
    self->grammar.patterns = patterns;
    self->rules = RX_NEW(&self->arena, covered_rule, count + 1);
    relex_status status = patterns && self->rules ? RELEX_OK : RELEX_ERROR_MEMORY;
    for (uint32_t rule = 1; status == RELEX_OK && rule <= count; rule++)
        status = copy_rule(self, rule, is_chosen, context, &patterns[rule - 1]);
    if (status != RELEX_OK) {
        relex_cover_free(self);
        *cover = NULL;
    }
    return status;
}

void relex_cover_free(relex_cover *cover)
{
    if (!cover)
        return;
    rx_finder_free(&cover->finder);
    rx_captures_free(cover->captures);
    rx_programs_free(&cover->programs);
    free(cover->marks.items);
    free(cover->labels.items);
    free(cover->places.items);
    rx_arena_free(&cover->arena);
    relex_scanner_release(cover->scanner);
    free(cover);
}

bool relex_cover_repeats(const relex_cover *cover, uint32_t rule)
{
    return rule - 1 < cover->grammar.spec.rule_count && cover->rules[rule - 1].repeats;
}

/* ---- Reading a token ----------------------------------------------------------------------- */

static bool is_blank_between(const char *text, uint32_t from, uint32_t to)
{
    while (from < to && rx_is_blank(text[from]))
        from++;
    return from == to;
}

/* Each is a start and an end. */
static bool took_over(const char *text, const uint32_t *loop, const uint32_t *bypassed)
{
    if (bypassed[0] < bypassed[1])
        return bypassed[0] <= loop[0] && loop[1] <= bypassed[1];
    return is_blank_between(text, bypassed[1], loop[0]) ||
           is_blank_between(text, loop[1], bypassed[0]);
}

/* Where the text after the first such word in a loop starts, or else the loop's end. */
static uint32_t after_word(const char *text, const uint32_t *loop, const char *word)
{
    uint32_t size = (uint32_t)strlen(word);
    uint32_t at = loop[0];
    while (at + size <= loop[1] &&
           (rx_to_lower(text[at]) != word[0] || strncasecmp(text + at, word, size) != 0 ||
            (at + size < loop[1] && rx_is_letter(text[at + size]))))
        at++;
    at = RX_MIN(at + size, loop[1]);
    while (at < loop[1] && (rx_is_blank(text[at]) || text[at] == ':' || text[at] == '='))
        at++;
    return at;
}

/* Where the value may start in a loop, because of one bypass; the loop's end if nowhere. */
static uint32_t value_start(const relex_cover *self, const char *text, const uint32_t *loop,
                            const mark *way, const uint32_t *bypassed)
{
    bool is_near = took_over(text, loop, bypassed);
    uint32_t start = is_near && way->first_label == way->end_of_labels ? loop[0] : loop[1];
    for (uint32_t i = way->first_label; i < way->end_of_labels; i++) {
        const char *word = self->labels.items[i].text;
        if (rx_is_letter(word[0]))
            start = RX_MIN(start, after_word(text, loop, word));
        else if (is_near && text[loop[0]] == word[0])
            start = loop[0];
    }
    return start;
}

static relex_status build_captures(relex_cover *self)
{
    rx_programs_free(&self->programs);
    relex_status status = rx_programs_build(&self->programs, &self->grammar, NULL);
    return status == RELEX_OK
               ? rx_captures_build(&self->captures, &self->programs, rx_policy_capture_thresholds())
               : status;
}

relex_status relex_cover_find(relex_cover *cover, uint32_t rule, const char *text, size_t size,
                              const relex_captured **places, size_t *count)
{
    *places = NULL;
    *count = cover->places.count = 0;
    if (rule - 1 >= cover->grammar.spec.rule_count || size > INT32_MAX)
        return RELEX_ERROR_USAGE;
    size_t mark_count = cover->grammar.patterns[rule - 1].capture_count;
    if (mark_count == 0 || cover->labels.count == 0)
        return RELEX_OK;
    const uint32_t *bounds = NULL;
    relex_status status = cover->captures ? RELEX_OK : build_captures(cover);
    if (status == RELEX_OK)
        status = rx_captures_find(cover->captures, &cover->finder, rule, (const uint8_t *)text,
                                  (uint32_t)size, &bounds);
    const mark *marks = cover->marks.items + cover->rules[rule - 1].first_mark;
    for (size_t i = 0; status == RELEX_OK && bounds && i < mark_count; i++) {
        const uint32_t *loop = &bounds[2 * i];
        if (marks[i].is_bypass || loop[0] == RX_UNSET || loop[0] == loop[1])
            continue;
        uint32_t start = !cover->rules[rule - 1].has_field && marks[i].is_named ? loop[0] : loop[1];
        for (size_t j = 0; j < mark_count; j++)
            if (marks[j].is_bypass && bounds[2 * j] != RX_UNSET)
                start = RX_MIN(start, value_start(cover, text, loop, &marks[j], &bounds[2 * j]));
        if (start < loop[1] &&
            !RX_PUSH(&cover->places, (relex_captured){RELEX_NOT_FOUND, start, loop[1]}))
            status = RELEX_ERROR_MEMORY;
    }
    *places = cover->places.items;
    *count = cover->places.count;
    return status;
}
