#include "extension.h"

static relex_status begin_file(void *templates, const char *name)
{
    return relex_templates_begin_input(templates, name);
}

static relex_status end_file(void *templates)
{
    return relex_templates_end_input(templates);
}

static bool count_lines(relex_templates *templates, const relex_scanner *scanner,
                        relex_inputs *inputs, unsigned threads)
{
    const relex_sink sink = {templates, begin_file, relex_templates_work, relex_templates_commit,
                             end_file};
    relex_diagnostics *diagnostics = relex_diagnostics_new();
    relex_stream *stream = NULL;
    relex_status status = relex_stream_new(scanner, &stream);
    while (status == RELEX_OK && PyErr_CheckSignals() == 0)
        WITHOUT_GIL(status = relex_inputs_scan(inputs, stream, threads, &sink, diagnostics));
    bool is_counted = check(status == RELEX_END ? RELEX_OK : status, diagnostics);
    relex_stream_free(stream);
    relex_diagnostics_free(diagnostics);
    return is_counted;
}

static PyObject *list_templates(relex_templates *templates)
{
    const relex_template *each;
    WITHOUT_GIL(relex_templates_get(templates, 0)); /* The first call merges the shapes. */
    const relex_templates_report *report = relex_templates_get_report(templates);
    PyObject *list = check(report->status, NULL) ? PyList_New(0) : NULL;
    for (size_t i = 0; list && (each = relex_templates_get(templates, i)); i++)
        if (!append_new(list, Py_BuildValue("(Ky#y#)", (unsigned long long)each->count, each->text,
                                            (Py_ssize_t)each->size, each->example,
                                            (Py_ssize_t)each->example_size)))
            Py_CLEAR(list);
    return list ? Py_BuildValue("(NKK)", list, (unsigned long long)report->lines_without_field,
                                (unsigned long long)report->forgotten_lines)
                : NULL;
}

/* The caller frees the array, and looks for an exception. */
static const char **names_of(PyObject *tuple, size_t *count)
{
    *count = (size_t)PyTuple_GET_SIZE(tuple);
    const char **names = (const char **)calloc(*count + 1, sizeof *names);
    for (size_t i = 0; names && i < *count && !PyErr_Occurred(); i++)
        PyArg_Parse(PyTuple_GET_ITEM(tuple, i), "s", &names[i]);
    check(names ? RELEX_OK : RELEX_ERROR_MEMORY, NULL);
    return names;
}

PyObject *count_templates(PyObject *Py_UNUSED(module), PyObject *arguments)
{
    relex_templates_settings settings = {0};
    PyObject *description, *kinds, *kept;
    const relex_scanner *scanner;
    int has_patterns, merges;
    unsigned long long max_memory;
    if (!PyArg_ParseTuple(arguments, "OO&pzO!O!pIK", &description, to_scanner, &scanner,
                          &has_patterns, &settings.field, &PyTuple_Type, &kinds, &PyTuple_Type,
                          &kept, &merges, &settings.workers, &max_memory))
        return NULL;
    settings.flags = (merges ? RELEX_TEMPLATES_MERGE : RELEX_TEMPLATES_EXACT) |
                     (has_patterns ? RELEX_TEMPLATES_PATTERNS : 0);
    settings.max_memory = max_memory;
    settings.records = scanner;
    settings.kinds = names_of(kinds, &settings.kind_count);
    settings.kept = names_of(kept, &settings.kept_count);
    relex_inputs *inputs = PyErr_Occurred() ? NULL : inputs_of(description);
    relex_templates *templates = NULL;
    PyObject *result = inputs && check(relex_templates_new(&settings, &templates), NULL) &&
                               count_lines(templates, scanner, inputs, settings.workers)
                           ? list_templates(templates)
                           : NULL;
    relex_templates_free(templates);
    relex_inputs_free(inputs);
    free((void *)settings.kinds);
    free((void *)settings.kept);
    return result;
}
