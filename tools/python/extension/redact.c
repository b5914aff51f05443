/* A redactor in a capsule. One thread at a time uses it. */
#include "extension.h"

static const char capsule_name[] = "relex.redactor";

typedef struct redaction {
    relex_redactor *redactor;
    buffer copy;
} redaction;

static void free_redaction(PyObject *capsule)
{
    redaction *self = PyCapsule_GetPointer(capsule, capsule_name);
    relex_redactor_free(self->redactor);
    free(self->copy.data);
    free(self);
}

PyObject *list_builtin_kinds(PyObject *Py_UNUSED(module), PyObject *Py_UNUSED(nothing))
{
    PyObject *list = PyList_New(0);
    for (size_t i = 0; list && relex_redact_builtin_kind(i); i++)
        if (!append_new(list, PyUnicode_FromString(relex_redact_builtin_kind(i))))
            Py_CLEAR(list);
    return list;
}

static bool add_parts(relex_redact_options *options, relex_redact_part part, PyObject *names)
{
    const char *name;
    for (Py_ssize_t i = 0; i < PyTuple_GET_SIZE(names); i++)
        if (!PyArg_Parse(PyTuple_GET_ITEM(names, i), "s", &name) ||
            !check(relex_redact_options_add(options, part, name), NULL))
            return false;
    return true;
}

static bool read_options(PyObject *arguments, relex_redact_options *options,
                         const relex_scanner **scanner)
{
    PyObject *kinds, *fields;
    const char *key, *marker;
    Py_ssize_t key_size;
    int replaces_matches, keeps_unmatched, allows_binary;
    if (!PyArg_ParseTuple(arguments, "O&pO!O!z#zpp", to_scanner, scanner, &replaces_matches,
                          &PyTuple_Type, &kinds, &PyTuple_Type, &fields, &key, &key_size, &marker,
                          &keeps_unmatched, &allows_binary))
        return false;
    if (replaces_matches)
        relex_redact_options_set_patterns(options, *scanner);
    if (keeps_unmatched)
        relex_redact_options_keep(options, RELEX_WITHHELD_UNMATCHED);
    if (allows_binary)
        relex_redact_options_keep(options, RELEX_WITHHELD_BINARY);
    return add_parts(options, RELEX_REDACT_KIND, kinds) &&
           add_parts(options, RELEX_REDACT_FIELD, fields) &&
           (!key || check(relex_redact_options_set_key(options, key, (size_t)key_size), NULL)) &&
           (!marker || check(relex_redact_options_set_marker(options, marker), NULL));
}

PyObject *new_redactor(PyObject *Py_UNUSED(module), PyObject *arguments)
{
    redaction *self = calloc(1, sizeof *self);
    PyObject *capsule = self ? PyCapsule_New(self, capsule_name, free_redaction) : PyErr_NoMemory();
    if (!self || !capsule) {
        free(self);
        return NULL;
    }
    relex_redact_options *options = relex_redact_options_new();
    relex_diagnostics *diagnostics = relex_diagnostics_new();
    const relex_scanner *scanner = NULL;
    relex_status status = RELEX_ERROR_MEMORY;
    if (options && read_options(arguments, options, &scanner))
        WITHOUT_GIL(status = relex_redactor_new(scanner, options, 1, buffer_write, &self->copy,
                                                &self->redactor, diagnostics));
    if (!check(status, diagnostics))
        Py_CLEAR(capsule);
    relex_diagnostics_free(diagnostics);
    relex_redact_options_free(options);
    return capsule;
}

static unsigned long long count_withheld(const relex_redactor *redactor)
{
    return relex_redactor_withheld(redactor, RELEX_WITHHELD_UNMATCHED) +
           relex_redactor_withheld(redactor, RELEX_WITHHELD_BINARY) +
           relex_redactor_withheld(redactor, RELEX_WITHHELD_INPUTS);
}

PyObject *redact_text(PyObject *Py_UNUSED(module), PyObject *arguments)
{
    enum { STEP_BYTES = 4 << 20 }; /* between looks for Ctrl-C */
    PyObject *capsule;
    const char *text;
    Py_ssize_t size;
    redaction *self = PyArg_ParseTuple(arguments, "Oy#", &capsule, &text, &size)
                          ? PyCapsule_GetPointer(capsule, capsule_name)
                          : NULL;
    if (!self)
        return NULL;
    const unsigned long long withheld = count_withheld(self->redactor);
    for (Py_ssize_t at = 0; at < size && PyErr_CheckSignals() == 0; at += STEP_BYTES)
        WITHOUT_GIL(
            relex_redactor_feed(self->redactor, text + at, (size_t)Py_MIN(size - at, STEP_BYTES)));
    relex_status status = relex_redactor_finish(self->redactor); /* It repeats any error. */
    PyObject *result =
        check(status == RELEX_STOPPED ? RELEX_ERROR_MEMORY : status, NULL)
            ? Py_BuildValue("(y#K)", self->copy.data ? self->copy.data : "",
                            (Py_ssize_t)self->copy.size, count_withheld(self->redactor) - withheld)
            : NULL;
    free(self->copy.data);
    self->copy = (buffer){0};
    return result;
}
