/* The parser's cursor, its limits, and the nodes that it makes. */
#include "regex/perl/parser.h"

#include <stdlib.h>
#include <string.h>
#include <unistr.h>

/* A level of nesting takes a repeat, a capture, a choice and a sequence. */
enum { HEIGHT_PER_NESTING = 4, SPARE_HEIGHT = 8 };

bool rx_perl_sees(const rx_perl_parser *parser, const char *text)
{
    for (uint32_t i = 0; text[i]; i++)
        if (rx_perl_peek(parser, i) != (uint8_t)text[i])
            return false;
    return true;
}

bool rx_perl_sees_one_of(const rx_perl_parser *parser, const char *bytes)
{
    int next = rx_perl_peek(parser, 0);
    return next > 0 && strchr(bytes, next);
}

bool rx_perl_accept(rx_perl_parser *parser, const char *text)
{
    if (!rx_perl_sees(parser, text))
        return false;
    rx_perl_skip(parser, (uint32_t)strlen(text));
    return true;
}

bool rx_perl_take_character(rx_perl_parser *parser, uint32_t *character)
{
    rx_span rest = parser->rest;
    int size = u8_mbtoucr(character, (const uint8_t *)rx_span_text(rest), rx_span_size(rest));
    if (size < 0)
        return rx_report_error(parser->report, rest, "this is not UTF-8, which a pattern must be");
    rx_perl_skip(parser, (uint32_t)size);
    return true;
}

unsigned rx_perl_take_number(rx_perl_parser *parser, unsigned base, unsigned most, uint32_t *value)
{
    unsigned count = 0;
    for (*value = 0; count < most && rx_digit_value(rx_perl_peek(parser, 0)) < base; count++) {
        uint64_t longer = (uint64_t)*value * base + rx_digit_value(rx_perl_peek(parser, 0));
        *value = (uint32_t)RX_MIN(longer, RX_UNBOUNDED - 1);
        rx_perl_skip(parser, 1);
    }
    return count;
}

bool rx_perl_skip_quote_mark(rx_perl_parser *parser)
{
    if (rx_perl_is_grok(parser))
        return false;
    bool opens = !parser->quoting && rx_perl_accept(parser, "\\Q");
    if (!opens && !rx_perl_accept(parser, "\\E"))
        return false;
    parser->quoting = opens;
    return true;
}

bool rx_perl_descend(rx_perl_parser *parser, rx_span at)
{
    return rx_report_within(parser->report, RELEX_OPTION_MAX_NESTING, ++parser->nesting, at,
                            "groups and definitions nest too deeply");
}

bool rx_perl_charge(rx_perl_parser *parser, uint64_t bytes, rx_span at)
{
    parser->written_out += bytes;
    return rx_report_within(parser->report, RELEX_OPTION_MAX_SPEC_BYTES, parser->written_out, at,
                            "the patterns are too large with definitions and classes written out");
}

rx_syntax *rx_perl_fail(rx_perl_parser *parser, rx_span at, const char *message)
{
    rx_report_error(parser->report, at, "%s", message);
    return NULL;
}

rx_syntax *rx_perl_refuse(rx_perl_parser *parser, rx_span at, const char *what)
{
    rx_report_error(parser->report, at, "%s are not supported", what);
    return NULL;
}

static rx_syntax *new_node(rx_perl_parser *parser, rx_span opening, rx_syntax_type type)
{
    rx_syntax *node = RX_NEW(&parser->scratch, rx_syntax, 1);
    if (!rx_report_allocated(parser->report, node != NULL))
        return NULL;
    node->type = type;
    node->height = 1;
    node->origin = (rx_origin){rx_perl_since(parser, opening), parser->via};
    return node;
}

rx_syntax *rx_perl_set(rx_perl_parser *parser, rx_span opening, rx_characters *set)
{
    if (!set ||
        (opening.source &&
         !rx_report_within(parser->report, RELEX_OPTION_MAX_NFA_STATES, ++parser->atoms, opening,
                           "the patterns are too large with definitions written out")))
        return NULL;
    rx_syntax *node = new_node(parser, opening, RX_SYNTAX_SET);
    if (node)
        node->set = set;
    return node;
}

static rx_characters *literal_set(rx_perl_parser *parser, uint32_t character, bool caseless)
{
    rx_charset set = {0};
    rx_charset_add(&set, character, character);
    if (caseless)
        rx_unicode_add_other_cases(&parser->named_sets->unicode, &set);
    return rx_alphabet_take(parser->alphabet, &set);
}

rx_syntax *rx_perl_literal(rx_perl_parser *parser, rx_span opening, uint32_t character)
{
    bool caseless = parser->flags & RX_PERL_CASELESS;
    if (character > RX_LAST_ASCII)
        return rx_perl_set(parser, opening, literal_set(parser, character, caseless));
    rx_characters **known = &parser->ascii[caseless][character];
    if (!*known)
        *known = literal_set(parser, character, caseless);
    return rx_perl_set(parser, opening, *known);
}

rx_syntax *rx_perl_anchor(rx_perl_parser *parser, rx_span opening, rx_anchor anchor)
{
    rx_syntax *node = new_node(parser, opening, RX_SYNTAX_ANCHOR);
    if (node)
        node->anchor = anchor;
    return node;
}

rx_syntax *rx_perl_parent(rx_perl_parser *parser, rx_span opening, rx_syntax_type type,
                          rx_syntax *const *children, size_t count)
{
    rx_syntax *node = new_node(parser, opening, type);
    rx_syntax **kept = RX_NEW(&parser->scratch, rx_syntax *, count);
    if (!node || !rx_report_allocated(parser->report, kept != NULL))
        return NULL;
    node->children = kept;
    node->child_count = (uint32_t)count;
    for (size_t i = 0; i < count; i++) {
        kept[i] = children[i];
        if (!kept[i])
            return NULL;
        node->height = RX_MAX(node->height, kept[i]->height + 1);
    }
    uint32_t nesting = (RX_MAX(node->height, SPARE_HEIGHT) - SPARE_HEIGHT) / HEIGHT_PER_NESTING;
    return !opening.source || rx_report_within(parser->report, RELEX_OPTION_MAX_NESTING, nesting,
                                               opening, "repeats nest too deeply")
               ? node
               : NULL;
}

void rx_perl_parser_free(rx_perl_parser *parser)
{
    rx_arena_free(&parser->scratch);
    free(parser->operands.items);
    free(parser->captures.items);
}
