/* The module relex._relex, which carries values between Python and the public headers.
 * relex/_relex.pyi lists its functions, and relex/__init__.py gives them their keywords. */
#ifndef RELEX_PYTHON_EXTENSION_H
#define RELEX_PYTHON_EXTENSION_H

#define PY_SSIZE_T_CLEAN
#include <Python.h>
#include <relex/logs.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

/* Runs a statement while other Python threads run. */
#define WITHOUT_GIL(statement)                                                                     \
    do {                                                                                           \
        PyThreadState *saved_thread = PyEval_SaveThread();                                         \
        statement;                                                                                 \
        PyEval_RestoreThread(saved_thread);                                                        \
    } while (0)

/* ---- module.c ---- */

extern PyObject *error_type;

/* Whether the status is RELEX_OK, with no exception pending. Otherwise an exception is set. */
bool check(relex_status status, const relex_diagnostics *diagnostics);

/* A list of (is_warning, text), for all but errors. */
PyObject *messages_of(const relex_diagnostics *diagnostics);

/* Appends a new reference, which may be NULL, and drops it. */
bool append_new(PyObject *list, PyObject *item);

/* The bytes of a str, in UTF-8, or of a bytes. They last as long as the object. */
bool text_of(PyObject *object, const char **text, Py_ssize_t *size);

/* Collects output, with or without the GIL. All zeros is empty, and free(data) frees it. */
typedef struct buffer {
    char *data;
    size_t size, capacity;
} buffer;

bool buffer_write(void *context, const char *text, size_t size);

/* ---- compile.c and scanner.c ---- */

extern PyTypeObject scanner_type, slot_type;
PyObject *compile_scanner(PyObject *module, PyObject *arguments);
PyObject *wrap_scanner(const relex_scanner *scanner);

/* A converter for "O&": a Scanner gives its relex_scanner, and None gives NULL. */
int to_scanner(PyObject *object, void *scanner);

/* ---- inputs.c ---- */

/* NULL after an exception. The description, which holds the bytes, must outlast the list. */
relex_inputs *inputs_of(PyObject *description);
PyObject *take_sample(PyObject *module, PyObject *description);
PyObject *pick_spec(PyObject *module, PyObject *description);
PyObject *can_split(PyObject *module, PyObject *arguments);

/* Makes a stream of a capsule of one, of the two capsules of an array, or of a list. */
bool column_of(PyObject *object, struct ArrowArrayStream *column);

/* ---- foreign.c ---- */

PyObject *watch_interrupts(PyObject *module, PyObject *nothing);
unsigned count_interrupts(void);
PyObject *prepare_for_exit(PyObject *module, PyObject *nothing);

/* False once Python is exiting. Otherwise the caller must end the call. */
bool begin_foreign_call(void);
void end_foreign_call(void);

/* ---- streams.c ---- */

PyObject *open_stream(PyObject *module, PyObject *arguments);
PyObject *schema_of_stream(PyObject *module, PyObject *capsule);

/* ---- redact.c and templates.c ---- */

PyObject *list_builtin_kinds(PyObject *module, PyObject *nothing);
PyObject *new_redactor(PyObject *module, PyObject *arguments);
PyObject *redact_text(PyObject *module, PyObject *arguments);
PyObject *count_templates(PyObject *module, PyObject *arguments);

#endif
