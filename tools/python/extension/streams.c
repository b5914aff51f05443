/* Hands the library's Arrow streams to Python, in capsules.
 *
 * A consumer calls a stream from any thread, with or without the GIL. The wrapper here lets other
 * threads run meanwhile, looks for Ctrl-C between batches, and passes on the report at the end. */
#include "extension.h"

#include <unistd.h>

typedef struct wrapper {
    struct ArrowArrayStream inner;
    PyObject *source; /* which holds the bytes that are read */
    PyObject *report; /* NULL once it has been called */
    pid_t process;
    bool is_for_polars, has_begun;
    unsigned interrupts; /* when it began */
    const char *error;   /* the wrapper's own */
} wrapper;

/* ---- The wrapper ---- */

static int get_schema(struct ArrowArrayStream *stream, struct ArrowSchema *schema)
{
    wrapper *self = stream->private_data;
    return self->inner.get_schema(&self->inner, schema);
}

static bool report(wrapper *self)
{
    static const char *const names[] = {[RELEX_COUNT_MATCHED] = "matched",
                                        [RELEX_COUNT_UNMATCHED] = "unmatched",
                                        [RELEX_COUNT_UNMATCHED_VALUES] = "unmatched_values",
                                        [RELEX_COUNT_UNFINISHED_LINES] = "unfinished_lines",
                                        [RELEX_COUNT_INCOMPARABLE] = "incomparable",
                                        [RELEX_COUNT_REPLACED_BYTES] = "replaced_bytes"};
    const relex_parser *parser = relex_arrow_parser(&self->inner);
    PyObject *counts = Py_BuildValue("[(sK)]", "unfit_values",
                                     (unsigned long long)relex_arrow_unfit_values(&self->inner));
    for (size_t i = 0; counts && i < COUNT_OF(names); i++) {
        unsigned long long count = relex_parser_count(parser, (relex_count)i);
        if (names[i] && !append_new(counts, Py_BuildValue("(sK)", names[i], count)))
            Py_CLEAR(counts);
    }
    relex_diagnostics *diagnostics = relex_diagnostics_new();
    relex_arrow_report(&self->inner, diagnostics);
    PyObject *result =
        counts ? PyObject_CallFunction(self->report, "NN", counts, messages_of(diagnostics)) : NULL;
    relex_diagnostics_free(diagnostics);
    Py_CLEAR(self->report);
    Py_XDECREF(result);
    return result != NULL;
}

static int raise_pending(void *exception)
{
    PyErr_SetObject((PyObject *)Py_TYPE((PyObject *)exception), exception);
    Py_DECREF(exception);
    return -1;
}

/* A consumer can only be given a number and a text. So an exception of a signal's handler, such as
 * KeyboardInterrupt, is also raised again as soon as Python's own code runs. polars would hide it
 * behind an error of its own. It is told that the stream has ended, which is safe because the
 * exception comes before it can return the frame. */
static int stop_for_exception(wrapper *self, bool is_of_signal)
{
    PyObject *type, *value, *traceback;
    PyErr_Fetch(&type, &value, &traceback);
    PyErr_NormalizeException(&type, &value, &traceback);
    Py_XSETREF(self->report, PyObject_Repr(value)); /* It keeps the text alive. */
    self->error = self->report ? PyUnicode_AsUTF8(self->report) : NULL;
    self->error = self->error ? self->error : "an exception was raised";
    PyErr_Clear();
    const bool is_pending = is_of_signal && Py_AddPendingCall(raise_pending, value) == 0;
    if (!is_pending)
        Py_XDECREF(value);
    Py_XDECREF(type);
    Py_XDECREF(traceback);
    return is_pending && self->is_for_polars ? 0 : ECANCELED;
}

static int report_at_end(wrapper *self, const struct ArrowArray *batch)
{
    if (batch->release || self->error || !self->report)
        return 0;
    PyGILState_STATE state = PyGILState_Ensure();
    int error =
        report(self) ? 0 : stop_for_exception(self, !PyErr_ExceptionMatches(PyExc_Exception));
    PyGILState_Release(state);
    return error;
}

static int read_on_python_thread(wrapper *self, struct ArrowArray *batch)
{
    PyGILState_STATE state = PyGILState_Ensure();
    int error;
    if (PyErr_CheckSignals() < 0)
        error = stop_for_exception(self, true);
    else
        WITHOUT_GIL(error = self->inner.get_next(&self->inner, batch));
    PyGILState_Release(state);
    return error ? error : report_at_end(self, batch);
}

static int read_on_foreign_thread(wrapper *self, struct ArrowArray *batch)
{
    if (self->interrupts != count_interrupts())
        self->error = "interrupted";
    else if (!begin_foreign_call())
        self->error = "Python is exiting";
    if (self->error)
        return ECANCELED;
    int error = self->inner.get_next(&self->inner, batch);
    error = error ? error : report_at_end(self, batch);
    end_foreign_call();
    return error;
}

static int get_next(struct ArrowArrayStream *stream, struct ArrowArray *batch)
{
    wrapper *self = stream->private_data;
    *batch = (struct ArrowArray){0};
    if (self->process != getpid())
        self->error = "this stream was opened before a fork; read the table again";
    if (self->error)
        return ECANCELED;
    if (!self->has_begun)
        self->interrupts = count_interrupts();
    self->has_begun = true;
    return (PyGILState_GetThisThreadState() ? read_on_python_thread
                                            : read_on_foreign_thread)(self, batch);
}

static const char *get_last_error(struct ArrowArrayStream *stream)
{
    wrapper *self = stream->private_data;
    return self->error ? self->error : self->inner.get_last_error(&self->inner);
}

static void release(struct ArrowArrayStream *stream)
{
    wrapper *self = stream->private_data;
    stream->release = NULL;
    const bool is_foreign = !PyGILState_GetThisThreadState();
    /* A child process lacks the threads that the stream would wait for. */
    if (self->process != getpid() || (is_foreign && !begin_foreign_call()))
        return;
    PyGILState_STATE state = PyGILState_Ensure();
    WITHOUT_GIL(self->inner.release(&self->inner));
    Py_DECREF(self->source);
    Py_XDECREF(self->report);
    PyGILState_Release(state);
    free(self);
    if (is_foreign)
        end_foreign_call();
}

/* ---- Capsules ---- */

static void free_stream_capsule(PyObject *capsule)
{
    struct ArrowArrayStream *stream = PyCapsule_GetPointer(capsule, "arrow_array_stream");
    if (stream->release)
        stream->release(stream);
    free(stream);
}

static PyObject *capsule_of(struct ArrowArrayStream *inner, PyObject *source, PyObject *on_end,
                            bool is_for_polars)
{
    struct ArrowArrayStream *stream = calloc(1, sizeof *stream);
    wrapper *self = malloc(sizeof *self);
    PyObject *capsule = stream && self
                            ? PyCapsule_New(stream, "arrow_array_stream", free_stream_capsule)
                            : PyErr_NoMemory();
    if (!stream || !self || !capsule) {
        inner->release(inner);
        free(stream);
        free(self);
        return NULL;
    }
    *self = (wrapper){*inner, Py_NewRef(source), Py_NewRef(on_end), getpid(),
                      .is_for_polars = is_for_polars};
    *stream = (struct ArrowArrayStream){get_schema, get_next, get_last_error, release, self};
    return capsule;
}

static void free_schema_capsule(PyObject *capsule)
{
    struct ArrowSchema *schema = PyCapsule_GetPointer(capsule, "arrow_schema");
    if (schema->release)
        schema->release(schema);
    free(schema);
}

PyObject *schema_of_stream(PyObject *Py_UNUSED(module), PyObject *capsule)
{
    struct ArrowArrayStream *stream = PyCapsule_GetPointer(capsule, "arrow_array_stream");
    struct ArrowSchema *schema = stream ? calloc(1, sizeof *schema) : NULL;
    PyObject *result = schema ? PyCapsule_New(schema, "arrow_schema", free_schema_capsule) : NULL;
    if (!result)
        free(schema);
    if (!check(result && stream->get_schema(stream, schema) == 0 ? RELEX_OK : RELEX_ERROR_MEMORY,
               NULL))
        Py_CLEAR(result);
    return result;
}

/* ---- Options ---- */

static size_t find_name(const char *const *names, size_t count, const char *name)
{
    size_t i = 0;
    while (i < count && (!names[i] || strcmp(names[i], name) != 0))
        i++;
    return i;
}

static bool apply(relex_parser_options *options, unsigned *flags, PyObject *setting)
{
    static const char *const numbers[] = {[RELEX_PARSER_THREADS] = "threads",
                                          [RELEX_PARSER_WITH_FILENAME] = "with_filename",
                                          [RELEX_PARSER_SEVERAL_INPUTS] = "several_inputs",
                                          [RELEX_PARSER_DROP_UNMATCHED] = "drop_unmatched",
                                          [RELEX_PARSER_EXPLAIN] = "explain",
                                          [RELEX_PARSER_JOIN_PARTIAL] = "join_partial",
                                          [RELEX_PARSER_MAX_JOINED_BYTES] = "max_token_bytes",
                                          [RELEX_PARSER_YEAR] = "year"};
    static const char *const texts[] = {
        [RELEX_PARSER_TIME] = "time",    [RELEX_PARSER_DATE_ORDER] = "date_order",
        [RELEX_PARSER_ZONE] = "zone",    [RELEX_PARSER_TIME_FIELD] = "time_fields",
        [RELEX_PARSER_FIELD] = "fields", [RELEX_PARSER_WHERE] = "where"};
    const char *name, *text;
    PyObject *value;
    if (!PyArg_ParseTuple(setting, "sO", &name, &value))
        return false;
    size_t number = find_name(numbers, COUNT_OF(numbers), name);
    relex_status status = RELEX_OK;
    if (number < COUNT_OF(numbers))
        status = relex_parser_options_set(options, (relex_parser_option)number,
                                          PyLong_AsLongLong(value));
    else if (strcmp(name, "text_times") == 0)
        *flags |= RELEX_ARROW_TEXT_TIMES;
    else if (strcmp(name, "for_polars") == 0)
        *flags |= RELEX_ARROW_STRING_VIEWS;
    else if (PyArg_Parse(value, "s", &text))
        status = relex_parser_options_set_text(
            options, (relex_parser_text)find_name(texts, COUNT_OF(texts), name), text);
    if (status == RELEX_ERROR_USAGE && !PyErr_Occurred())
        PyErr_Format(error_type, "%s cannot be %R", name, value);
    return check(status, NULL);
}

/* The slot goes to the caller, who keeps it until the parser has been made. */
static bool add_second_parse(relex_parser_options *options, PyObject *then, relex_slot **slot)
{
    const char *field;
    const relex_scanner *scanner;
    return PyArg_ParseTuple(then, "sO&", &field, to_scanner, &scanner) &&
           (!scanner || check(relex_slot_new(scanner, slot), NULL)) &&
           check(relex_parser_options_then(options, field, *slot), NULL);
}

static PyObject *open_with(const relex_parser_options *options, unsigned flags,
                           const relex_scanner *scanner, bool is_column, PyObject *source,
                           PyObject *on_end)
{
    relex_inputs *inputs = NULL;
    struct ArrowArrayStream column, inner;
    if (is_column ? !column_of(source, &column) : !(inputs = inputs_of(source)))
        return NULL;
    relex_diagnostics *diagnostics = relex_diagnostics_new();
    relex_status status;
    WITHOUT_GIL(status =
                    is_column
                        ? relex_arrow_extract(options, scanner, &column, flags, &inner, diagnostics)
                        : relex_arrow_read(options, scanner, inputs, flags, &inner, diagnostics));
    PyObject *result =
        check(status, diagnostics)
            ? Py_BuildValue("(NN)",
                            capsule_of(&inner, source, on_end, flags & RELEX_ARROW_STRING_VIEWS),
                            messages_of(diagnostics))
            : NULL;
    relex_diagnostics_free(diagnostics);
    return result;
}

PyObject *open_stream(PyObject *Py_UNUSED(module), PyObject *arguments)
{
    const relex_scanner *scanner;
    PyObject *settings, *thens, *source, *on_end;
    int is_column;
    if (!PyArg_ParseTuple(arguments, "O&O!O!pOO", to_scanner, &scanner, &PyTuple_Type, &settings,
                          &PyTuple_Type, &thens, &is_column, &source, &on_end) ||
        !check(scanner ? RELEX_OK : RELEX_ERROR_USAGE, NULL))
        return NULL;
    const Py_ssize_t then_count = PyTuple_GET_SIZE(thens);
    relex_parser_options *options = relex_parser_options_new(relex_scanner_options(scanner));
    relex_slot **slots = (relex_slot **)calloc((size_t)then_count + 1, sizeof(relex_slot *));
    unsigned flags = 0;
    bool is_sound = check(options && slots ? RELEX_OK : RELEX_ERROR_MEMORY, NULL);
    for (Py_ssize_t i = 0; is_sound && i < PyTuple_GET_SIZE(settings); i++)
        is_sound = apply(options, &flags, PyTuple_GET_ITEM(settings, i));
    for (Py_ssize_t i = 0; slots && is_sound && i < then_count; i++)
        is_sound = add_second_parse(options, PyTuple_GET_ITEM(thens, i), &slots[i]);
    PyObject *result =
        is_sound ? open_with(options, flags, scanner, is_column, source, on_end) : NULL;
    for (Py_ssize_t i = 0; slots && i < then_count; i++)
        relex_slot_release(slots[i]);
    free((void *)slots);
    relex_parser_options_free(options);
    return result;
}
