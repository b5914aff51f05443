#include "extension.h"

PyObject *error_type;

bool check(relex_status status, const relex_diagnostics *diagnostics)
{
    if (PyErr_Occurred())
        return false;
    if (status == RELEX_OK)
        return true;
    if (status == RELEX_ERROR_MEMORY) {
        PyErr_NoMemory();
        return false;
    }
    /* The notes after an error belong to it. */
    buffer text = {0};
    for (size_t i = 0; diagnostics && i < relex_diagnostics_count(diagnostics); i++) {
        const relex_diagnostic *said = relex_diagnostics_get(diagnostics, i);
        if (said->severity == RELEX_SEVERITY_ERROR || text.size > 0)
            buffer_write(&text, said->rendered, strlen(said->rendered));
    }
    if (text.size > 0)
        text.data[text.size - 1] = '\0';
    PyErr_Format(status == RELEX_ERROR_IO ? PyExc_OSError : error_type, "%s",
                 text.size > 0 ? text.data : relex_status_text(status));
    free(text.data);
    return false;
}

bool append_new(PyObject *list, PyObject *item)
{
    bool is_added = item && PyList_Append(list, item) == 0;
    Py_XDECREF(item);
    return is_added;
}

PyObject *messages_of(const relex_diagnostics *diagnostics)
{
    PyObject *list = PyList_New(0);
    for (size_t i = 0; list && diagnostics && i < relex_diagnostics_count(diagnostics); i++) {
        const relex_diagnostic *said = relex_diagnostics_get(diagnostics, i);
        if (said->severity != RELEX_SEVERITY_ERROR &&
            !append_new(list,
                        Py_BuildValue("(is#)", said->severity == RELEX_SEVERITY_WARNING,
                                      said->rendered, (Py_ssize_t)strlen(said->rendered) - 1)))
            Py_CLEAR(list);
    }
    return list;
}

bool text_of(PyObject *object, const char **text, Py_ssize_t *size)
{
    if (PyUnicode_Check(object))
        return (*text = PyUnicode_AsUTF8AndSize(object, size)) != NULL;
    if (!PyBytes_Check(object)) {
        PyErr_Format(PyExc_TypeError, "expected str or bytes, not %s", Py_TYPE(object)->tp_name);
        return false;
    }
    *text = PyBytes_AS_STRING(object);
    *size = PyBytes_GET_SIZE(object);
    return true;
}

bool buffer_write(void *context, const char *text, size_t size)
{
    buffer *self = context;
    if (size >= self->capacity - self->size) {
        size_t capacity = 2 * self->capacity + size + 1;
        char *data = realloc(self->data, capacity);
        if (!data)
            return false;
        *self = (buffer){data, self->size, capacity};
    }
    memcpy(self->data + self->size, text, size);
    self->size += size;
    return true;
}

static PyObject *describe_jit(PyObject *Py_UNUSED(module), PyObject *Py_UNUSED(nothing))
{
    char text[512] = "";
    relex_status status;
    WITHOUT_GIL(status = relex_jit_describe(text, sizeof text));
    return Py_BuildValue("(is)", status == RELEX_OK, text);
}

static PyObject *list_specs(PyObject *Py_UNUSED(module), PyObject *Py_UNUSED(nothing))
{
    PyObject *list = PyList_New(0);
    const relex_bundled *spec;
    for (size_t i = 0; list && (spec = relex_bundled_get(i)); i++)
        if (!append_new(list, Py_BuildValue("(ss)", spec->name, spec->summary)))
            Py_CLEAR(list);
    return list;
}

static PyObject *count_cores(PyObject *Py_UNUSED(module), PyObject *Py_UNUSED(nothing))
{
    return PyLong_FromUnsignedLong(relex_available_cores());
}

PyMODINIT_FUNC PyInit__relex(void)
{
    static PyMethodDef functions[] = {{"describe_jit", describe_jit, METH_NOARGS, NULL},
                                      {"list_specs", list_specs, METH_NOARGS, NULL},
                                      {"count_cores", count_cores, METH_NOARGS, NULL},
                                      {"compile_scanner", compile_scanner, METH_VARARGS, NULL},
                                      {"take_sample", take_sample, METH_O, NULL},
                                      {"pick_spec", pick_spec, METH_O, NULL},
                                      {"can_split", can_split, METH_VARARGS, NULL},
                                      {"prepare_for_exit", prepare_for_exit, METH_NOARGS, NULL},
                                      {"watch_interrupts", watch_interrupts, METH_NOARGS, NULL},
                                      {"open_stream", open_stream, METH_VARARGS, NULL},
                                      {"schema_of_stream", schema_of_stream, METH_O, NULL},
                                      {"list_builtin_kinds", list_builtin_kinds, METH_NOARGS, NULL},
                                      {"new_redactor", new_redactor, METH_VARARGS, NULL},
                                      {"redact_text", redact_text, METH_VARARGS, NULL},
                                      {"count_templates", count_templates, METH_VARARGS, NULL},
                                      {0}};
    static PyModuleDef definition = {PyModuleDef_HEAD_INIT, "relex._relex", .m_size = -1,
                                     .m_methods = functions};
    error_type = PyErr_NewExceptionWithDoc(
        "relex.Error", "Rules, options or input that relex refuses.", PyExc_ValueError, NULL);
    PyObject *module = error_type ? PyModule_Create(&definition) : NULL;
    if (module &&
        (PyModule_AddObjectRef(module, "Error", error_type) < 0 ||
         PyModule_AddStringConstant(module, "version", relex_version()) < 0 ||
         PyModule_AddType(module, &scanner_type) < 0 || PyModule_AddType(module, &slot_type) < 0))
        Py_CLEAR(module);
    return module;
}
