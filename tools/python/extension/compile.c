/* Compiles rules, which come as a list of (name, value), named as the command's options are. */
#include "extension.h"

typedef struct rules {
    relex_options *options;
    relex_patterns *patterns;
    relex_diagnostics *diagnostics;
    const char *spec, *regex;
    const char *pattern_name;    /* for the next pattern */
    relex_dialect start_dialect; /* grok's, if any pattern is */
} rules;

static const char *const option_names[] = {[RELEX_OPTION_BACKEND] = "backend",
                                           [RELEX_OPTION_CASELESS] = "ignore_case",
                                           [RELEX_OPTION_NO_ACTIONS] = "no_actions",
                                           [RELEX_OPTION_KEEP_SKIPPED] = "keep_skipped",
                                           [RELEX_OPTION_KEEP_LINE_ENDS] = "keep_line_ends",
                                           [RELEX_OPTION_SEARCH_CONDITIONS] = "search_conditions",
                                           [RELEX_OPTION_PERF_MAP] = "perf_map",
                                           [RELEX_OPTION_JIT_THRESHOLD] = "jit_threshold",
                                           [RELEX_OPTION_MAX_SPEC_BYTES] = "max_spec_bytes",
                                           [RELEX_OPTION_MAX_NESTING] = "max_nesting",
                                           [RELEX_OPTION_MAX_REPEAT] = "max_repeat",
                                           [RELEX_OPTION_MAX_NFA_STATES] = "max_nfa_states",
                                           [RELEX_OPTION_MAX_DFA_STATES] = "max_dfa_states",
                                           [RELEX_OPTION_MAX_JIT_STATES] = "max_jit_states",
                                           [RELEX_OPTION_LAZY_CACHE_BYTES] = "lazy_cache_bytes"};

static relex_status add_pattern(rules *self, relex_dialect dialect, const char *text, size_t size)
{
    const char *name = self->pattern_name;
    self->pattern_name = NULL;
    return relex_patterns_add_named(self->patterns, name, dialect, text, size);
}

static relex_status set_text(rules *self, const char *name, const char *text, size_t size)
{
#define IS(word) (strcmp(name, word) == 0)
    if (IS("grok") || IS("grok_file"))
        self->start_dialect = RELEX_DIALECT_GROK;
    const relex_dialect dialect = *name == 'g' ? RELEX_DIALECT_GROK : RELEX_DIALECT_PCRE;
    if (IS("grok") || IS("pcre"))
        return add_pattern(self, dialect, text, size);
    if (IS("definitions"))
        return relex_patterns_define(self->patterns, text, size, name);
    if (IS("record_start"))
        return relex_patterns_set_record_start(self->patterns, self->start_dialect, text, size);
    if (strlen(text) != size) /* The rest take terminated texts. */
        return RELEX_ERROR_USAGE;
    if (IS("grok_file") || IS("pcre_file"))
        return relex_patterns_add_file(self->patterns, dialect, text, self->diagnostics);
    if (IS("patterns"))
        return relex_patterns_define_from(self->patterns, text, self->diagnostics);
    if (IS("option") || IS("cpu"))
        return relex_options_set_text(self->options,
                                      IS("cpu") ? RELEX_TEXT_CPU : RELEX_TEXT_DIRECTIVES, text);
    if (IS("drop") || IS("kinds"))
        return relex_options_route(self->options, text,
                                   IS("drop") ? RELEX_ROUTE_DROP : RELEX_ROUTE_DELIVER);
    const char **kept = IS("spec")    ? &self->spec
                        : IS("regex") ? &self->regex
                        : IS("name")  ? &self->pattern_name
                                      : NULL;
    if (kept)
        *kept = text;
    return kept ? RELEX_OK : RELEX_ERROR_USAGE;
#undef IS
}

static bool apply(rules *self, PyObject *setting)
{
    const char *name, *text;
    PyObject *value;
    Py_ssize_t size;
    if (!PyArg_ParseTuple(setting, "sO", &name, &value))
        return false;
    size_t option = 0;
    while (option < COUNT_OF(option_names) &&
           (!option_names[option] || strcmp(name, option_names[option]) != 0))
        option++;
    relex_status status = RELEX_ERROR_USAGE;
    if (option < COUNT_OF(option_names))
        status = relex_options_set(self->options, (relex_option)option, PyLong_AsLongLong(value));
    else if (!PyLong_Check(value) && text_of(value, &text, &size))
        status = set_text(self, name, text, (size_t)size);
    if (status == RELEX_ERROR_USAGE && !PyErr_Occurred())
        PyErr_Format(error_type, "%s=%R: no such option, or no value of it", name, value);
    return check(status, self->diagnostics);
}

static relex_status compile(const rules *self, relex_scanner **scanner)
{
    const relex_bundled *bundled = self->spec ? relex_bundled_find(self->spec) : NULL;
    if (bundled)
        return relex_compile(bundled->text, bundled->size, bundled->name, self->options, scanner,
                             self->diagnostics);
    if (self->spec)
        return relex_compile_file(self->spec, self->options, scanner, self->diagnostics);
    if (!self->regex)
        return relex_patterns_compile(self->patterns, self->options, scanner, self->diagnostics);
    relex_spec *spec = NULL;
    relex_status status = relex_spec_parse_pattern(self->regex, strlen(self->regex), self->options,
                                                   &spec, self->diagnostics);
    if (status == RELEX_OK)
        status = relex_spec_compile(spec, scanner, self->diagnostics);
    relex_spec_release(spec);
    return status;
}

PyObject *compile_scanner(PyObject *Py_UNUSED(module), PyObject *arguments)
{
    rules self = {relex_options_new(), relex_patterns_new(), relex_diagnostics_new(),
                  .start_dialect = RELEX_DIALECT_PCRE};
    bool is_sound = check(
        self.options && self.patterns && self.diagnostics ? RELEX_OK : RELEX_ERROR_MEMORY, NULL);
    for (Py_ssize_t i = 0; is_sound && i < PyTuple_GET_SIZE(arguments); i++)
        is_sound = apply(&self, PyTuple_GET_ITEM(arguments, i));
    relex_scanner *scanner = NULL;
    relex_status status = RELEX_OK;
    if (is_sound)
        WITHOUT_GIL(status = compile(&self, &scanner));
    PyObject *result =
        check(status, self.diagnostics)
            ? Py_BuildValue("(NN)", wrap_scanner(scanner), messages_of(self.diagnostics))
            : NULL;
    relex_scanner_release(scanner);
    relex_diagnostics_free(self.diagnostics);
    relex_patterns_free(self.patterns);
    relex_options_free(self.options);
    return result;
}
