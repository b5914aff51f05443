/* A recursive-descent parser on relex: a calculator that reads its program from standard input.
 * It pulls tokens with one token of look-ahead, interns names beside the reserved words, takes the
 * values of numbers, and hears of pragmas through the side channel, so the grammar never sees them.
 */
#include <relex/relex.h>

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

static const char spec[] = "%%\n"
                           "0x[0-9a-fA-F]+|[0-9]+             return INTEGER;\n"
                           "[0-9]+\\.[0-9]+([eE][-+]?[0-9]+)? return REAL;\n"
                           "[A-Za-z_][A-Za-z0-9_]*            return NAME;\n"
                           "[-+*/()=;]                        return MARK;\n"
                           "^#pragma.*                        return PRAGMA;\n"
                           "\"//\".*|[ \\t\\r\\n]+\n";

/* Reserved words take the first symbols, in this order. */
static const char *const reserved[] = {"let", "print"};
enum { LET, PRINT, RESERVED_COUNT, MOST_SYMBOLS = 256, MOST_NESTING = 100 };

typedef struct parser {
    relex_stream *stream;
    relex_symbols *symbols;
    uint32_t integer_kind, real_kind, name_kind;
    char chunk[4096];

    relex_token ahead; /* its kind is RELEX_NOT_FOUND at the end */
    uint32_t symbol;   /* of the token ahead, if it is a name */
    unsigned nesting;
    bool failed;

    double values[MOST_SYMBOLS];
    bool defined[MOST_SYMBOLS];
} parser;

/* After the first error the parser sees only the end of the input, so every rule returns. */
static double fail(parser *self, const char *message)
{
    if (!self->failed)
        printf("%" PRIu64 ":%" PRIu64 ": error: %s\n", self->ahead.line, self->ahead.column,
               message);
    self->failed = true;
    self->ahead.kind = self->symbol = RELEX_NOT_FOUND;
    self->ahead.size = 0;
    return 0;
}

static void advance(parser *self)
{
    if (self->failed)
        return;
    relex_status status = RELEX_OK;
    while ((status = relex_stream_next(self->stream, &self->ahead)) == RELEX_NEED_INPUT) {
        size_t size = fread(self->chunk, 1, sizeof self->chunk, stdin);
        relex_stream_feed(self->stream, self->chunk, size);
        if (size < sizeof self->chunk)
            relex_stream_finish(self->stream);
    }
    self->symbol = RELEX_NOT_FOUND;
    if (status == RELEX_OK && self->ahead.kind == self->name_kind)
        status =
            relex_symbols_intern(self->symbols, self->ahead.text, self->ahead.size, &self->symbol);
    if (status == RELEX_END) {
        self->ahead.kind = RELEX_NOT_FOUND;
        self->ahead.size = 0;
    } else if (status != RELEX_OK) {
        fail(self, relex_status_text(status));
    }
}

static bool accept(parser *self, char mark)
{
    if (self->ahead.size != 1 || self->ahead.text[0] != mark)
        return false;
    advance(self);
    return true;
}

static void expect(parser *self, char mark)
{
    char message[] = "expected '?'";
    *strchr(message, '?') = mark;
    if (!accept(self, mark))
        fail(self, message);
}

/* A token's text lasts only until the next one is pulled, so its value is taken first. */
static double number(parser *self)
{
    const relex_token *token = &self->ahead;
    int64_t integer = 0;
    double real = 0;
    bool is_real = token->kind == self->real_kind;
    relex_status status = is_real ? relex_parse_float(token->text, token->size, &real)
                                  : relex_parse_int(token->text, token->size, 0, &integer);
    if (status != RELEX_OK)
        return fail(self,
                    status == RELEX_ERROR_OVERFLOW ? "the number is too large" : "bad number");
    advance(self);
    return is_real ? real : (double)integer;
}

static double variable(parser *self)
{
    if (self->symbol >= MOST_SYMBOLS || !self->defined[self->symbol])
        return fail(self, "this name has no value");
    double value = self->values[self->symbol];
    advance(self);
    return value;
}

static double sum(parser *self);

/* factor = INTEGER | REAL | NAME | "(" sum ")" */
static double factor(parser *self)
{
    if (self->ahead.kind == self->integer_kind || self->ahead.kind == self->real_kind)
        return number(self);
    if (self->ahead.kind == self->name_kind)
        return variable(self);
    if (!accept(self, '('))
        return fail(self, "expected a value");
    double value = ++self->nesting > MOST_NESTING ? fail(self, "nested too deeply") : sum(self);
    self->nesting--;
    expect(self, ')');
    return value;
}

/* product = factor { ("*" | "/") factor } */
static double product(parser *self)
{
    for (double value = factor(self);;) {
        if (accept(self, '*'))
            value *= factor(self);
        else if (accept(self, '/'))
            value /= factor(self);
        else
            return value;
    }
}

/* sum = product { ("+" | "-") product } */
static double sum(parser *self)
{
    for (double value = product(self);;) {
        if (accept(self, '+'))
            value += product(self);
        else if (accept(self, '-'))
            value -= product(self);
        else
            return value;
    }
}

/* definition = "let" NAME "=" sum */
static void definition(parser *self)
{
    advance(self);
    uint32_t symbol = self->symbol;
    if (symbol < RESERVED_COUNT || symbol >= MOST_SYMBOLS) {
        fail(self, "expected a name that is free to use");
        return;
    }
    advance(self);
    expect(self, '=');
    self->values[symbol] = sum(self);
    self->defined[symbol] = true;
}

/* statement = (definition | "print" sum) ";" */
static void statement(parser *self)
{
    if (self->symbol == LET) {
        definition(self);
    } else if (self->symbol == PRINT) {
        advance(self);
        double value = sum(self);
        if (!self->failed)
            printf("%g\n", value);
    } else {
        fail(self, "expected let or print");
    }
    expect(self, ';');
}

static void hear_pragma(void *context, const relex_token *token)
{
    (void)context;
    printf("line %" PRIu64 ": %.*s\n", token->line, (int)token->size, token->text);
}

static relex_status open_stream(parser *self)
{
    relex_options *options = relex_options_new();
    relex_scanner *scanner = NULL;
    relex_status status =
        options ? relex_options_route(options, "PRAGMA", RELEX_ROUTE_SIDE) : RELEX_ERROR_MEMORY;
    if (status == RELEX_OK)
        status = relex_compile(spec, strlen(spec), "parser.l", options, &scanner, NULL);
    if (status == RELEX_OK)
        status = relex_stream_new(scanner, &self->stream);
    if (status == RELEX_OK) {
        self->integer_kind = relex_scanner_find_kind(scanner, "INTEGER");
        self->real_kind = relex_scanner_find_kind(scanner, "REAL");
        self->name_kind = relex_scanner_find_kind(scanner, "NAME");
        relex_stream_on_side(self->stream, hear_pragma, NULL);
        status = relex_stream_set(self->stream, RELEX_SETTING_POSITIONS, 1);
    }
    relex_scanner_release(scanner);
    relex_options_free(options);
    return status;
}

int main(void)
{
    parser self = {.symbols = relex_symbols_new(reserved, RESERVED_COUNT)};
    relex_status status = self.symbols ? open_stream(&self) : RELEX_ERROR_MEMORY;
    if (status != RELEX_OK)
        fail(&self, relex_status_text(status));
    for (advance(&self); self.ahead.kind != RELEX_NOT_FOUND;)
        statement(&self);
    relex_stream_free(self.stream);
    relex_symbols_free(self.symbols);
    return self.failed;
}
