/* Turns Python's descriptions of files, bytes and columns into the library's. */
#include "extension.h"

/* ---- Files and bytes ---- */

static relex_inputs *list_inputs(PyObject *items, const char *encoding)
{
    const Py_ssize_t count = PyTuple_GET_SIZE(items);
    relex_input *list = calloc((size_t)count + 1, sizeof *list);
    relex_diagnostics *diagnostics = relex_diagnostics_new();
    bool is_sound = check(list && diagnostics ? RELEX_OK : RELEX_ERROR_MEMORY, NULL);
    for (Py_ssize_t i = 0; list && is_sound && i < count; i++) {
        const char *bytes = NULL;
        Py_ssize_t size = 0;
        is_sound = PyArg_ParseTuple(PyTuple_GET_ITEM(items, i), "yyy#", &list[i].name,
                                    &list[i].path, &bytes, &size);
        list[i].path = is_sound && *list[i].path ? list[i].path : NULL;
        list[i].bytes = bytes;
        list[i].size = (size_t)size;
    }
    relex_inputs *inputs = NULL;
    relex_status status = RELEX_OK;
    if (is_sound)
        WITHOUT_GIL(status = relex_inputs_new(list, (size_t)count, encoding, &inputs, diagnostics));
    check(status, diagnostics);
    relex_diagnostics_free(diagnostics);
    free(list);
    return inputs;
}

relex_inputs *inputs_of(PyObject *description)
{
    PyObject *items;
    const char *encoding, *sample;
    Py_ssize_t sample_size;
    unsigned long long start, end;
    const relex_scanner *record_start;
    if (!PyArg_ParseTuple(description, "O!zz#KKO&", &PyTuple_Type, &items, &encoding, &sample,
                          &sample_size, &start, &end, to_scanner, &record_start))
        return NULL;
    relex_inputs *inputs = list_inputs(items, encoding);
    if (inputs &&
        ((sample && !check(relex_inputs_set_sample(inputs, sample, (size_t)sample_size), NULL)) ||
         (end > 0 && !check(relex_inputs_set_range(inputs, start, end, record_start), NULL)))) {
        relex_inputs_free(inputs);
        return NULL;
    }
    return inputs;
}

PyObject *take_sample(PyObject *Py_UNUSED(module), PyObject *description)
{
    relex_inputs *inputs = inputs_of(description);
    if (!inputs)
        return NULL;
    relex_diagnostics *diagnostics = relex_diagnostics_new();
    const char *text = NULL;
    size_t size = 0;
    relex_status status;
    WITHOUT_GIL(status = relex_inputs_sample(inputs, &text, &size, diagnostics));
    PyObject *result = check(status, diagnostics) ? Py_BuildValue("(y#i)", text, (Py_ssize_t)size,
                                                                  relex_inputs_are_several(inputs))
                                                  : NULL;
    relex_diagnostics_free(diagnostics);
    relex_inputs_free(inputs);
    return result;
}

PyObject *pick_spec(PyObject *Py_UNUSED(module), PyObject *description)
{
    relex_inputs *inputs = inputs_of(description);
    if (!inputs)
        return NULL;
    relex_diagnostics *diagnostics = relex_diagnostics_new();
    const relex_bundled *spec = NULL;
    relex_status status;
    WITHOUT_GIL(status = relex_inputs_pick_spec(inputs, &spec, diagnostics));
    PyObject *result = check(status, diagnostics)
                           ? Py_BuildValue("(sN)", spec->name, messages_of(diagnostics))
                           : NULL;
    relex_diagnostics_free(diagnostics);
    relex_inputs_free(inputs);
    return result;
}

PyObject *can_split(PyObject *Py_UNUSED(module), PyObject *arguments)
{
    PyObject *description;
    const relex_scanner *scanner;
    relex_inputs *inputs = PyArg_ParseTuple(arguments, "OO&", &description, to_scanner, &scanner)
                               ? inputs_of(description)
                               : NULL;
    PyObject *result = inputs ? PyBool_FromLong(relex_inputs_can_split(inputs, scanner)) : NULL;
    relex_inputs_free(inputs);
    return result;
}

/* ---- Columns ---- */

/* A stream of one array. Each of the two is handed over when it is first asked for. */
typedef struct lone_array {
    struct ArrowSchema schema;
    struct ArrowArray array;
} lone_array;

static int give_schema(struct ArrowArrayStream *stream, struct ArrowSchema *schema)
{
    lone_array *self = stream->private_data;
    *schema = self->schema;
    self->schema.release = NULL;
    return schema->release ? 0 : EINVAL;
}

static int give_array(struct ArrowArrayStream *stream, struct ArrowArray *array)
{
    lone_array *self = stream->private_data;
    *array = self->array;
    self->array.release = NULL;
    return 0;
}

static const char *give_no_error(struct ArrowArrayStream *Py_UNUSED(stream))
{
    return NULL;
}

static void release_lone_array(struct ArrowArrayStream *stream)
{
    lone_array *self = stream->private_data;
    if (self->schema.release)
        self->schema.release(&self->schema);
    if (self->array.release)
        self->array.release(&self->array);
    free(self);
    stream->release = NULL;
}

static bool take_capsules(PyObject *pair, lone_array *self)
{
    PyObject *first, *second;
    struct ArrowSchema *schema;
    struct ArrowArray *array;
    if (!PyArg_ParseTuple(pair, "OO", &first, &second) ||
        !(schema = PyCapsule_GetPointer(first, "arrow_schema")) ||
        !(array = PyCapsule_GetPointer(second, "arrow_array")))
        return false;
    *self = (lone_array){*schema, *array};
    schema->release = NULL;
    array->release = NULL;
    return true;
}

static void release_static_schema(struct ArrowSchema *schema)
{
    schema->release = NULL;
}

static void release_copied_list(struct ArrowArray *array)
{
    for (int64_t i = 0; i < array->n_buffers; i++)
        free((void *)array->buffers[i]);
    free((void *)array->buffers);
    array->release = NULL;
}

static bool copy_list(PyObject *list, lone_array *self)
{
    const size_t count = (size_t)PyList_GET_SIZE(list);
    const void **buffers = (const void **)calloc(3, sizeof *buffers);
    if (!buffers)
        return check(RELEX_ERROR_MEMORY, NULL);
    uint8_t *valid = calloc(count / 8 + 1, 1);
    int64_t *offsets = calloc(count + 1, sizeof *offsets);
    buffer all = {0};
    bool is_copied = valid && offsets;
    for (size_t i = 0; is_copied && i < count; i++) {
        PyObject *item = PyList_GET_ITEM(list, i);
        const char *text = "";
        Py_ssize_t size = 0;
        is_copied = (item == Py_None || text_of(item, &text, &size)) &&
                    buffer_write(&all, text, (size_t)size);
        valid[i / 8] |= (uint8_t)((item != Py_None) << i % 8);
        offsets[i + 1] = (int64_t)all.size;
    }
    buffers[0] = valid;
    buffers[1] = offsets;
    buffers[2] = all.data;
    *self = (lone_array){
        {"Z", .release = release_static_schema},
        {(int64_t)count, -1, .n_buffers = 3, .buffers = buffers, .release = release_copied_list}};
    return check(is_copied ? RELEX_OK : RELEX_ERROR_MEMORY, NULL);
}

bool column_of(PyObject *object, struct ArrowArrayStream *column)
{
    if (PyCapsule_CheckExact(object)) {
        struct ArrowArrayStream *given = PyCapsule_GetPointer(object, "arrow_array_stream");
        if (!given || !check(given->release ? RELEX_OK : RELEX_ERROR_USAGE, NULL))
            return false;
        *column = *given;
        given->release = NULL;
        return true;
    }
    lone_array *self = calloc(1, sizeof *self);
    if (!self)
        return check(RELEX_ERROR_MEMORY, NULL);
    *column =
        (struct ArrowArrayStream){give_schema, give_array, give_no_error, release_lone_array, self};
    bool is_made = PyList_Check(object) ? copy_list(object, self) : take_capsules(object, self);
    if (!is_made)
        column->release(column);
    return is_made;
}
