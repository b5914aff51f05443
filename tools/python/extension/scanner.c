/* The type Scanner: one message as a dict, and a text as tokens.
 *
 * A message's dict is what json.loads makes of the record that a parser writes. Most rules have
 * plain names, each once, and then the same dict is made straight from the engine's fields. */
#include "extension.h"

#include <structmember.h>

typedef struct scanner_object {
    PyObject_HEAD relex_scanner *scanner;
    relex_stream *stream;
    relex_fields *fields;
    relex_parser *parser;
    buffer json;
    PyObject *loads;
    /* For each rule: NULL until it first matches, None unless it is plain, and otherwise a tuple of
     * its keys, a usual value for each, and a dict of both. Copying that dict is quicker than
     * filling a new one, and a value that is the usual one, as a method or a level often is, costs
     * nothing. */
    PyObject **shapes;
    bool is_busy;
} scanner_object;

static void free_scanner(PyObject *object)
{
    scanner_object *self = (scanner_object *)object;
    for (uint32_t i = 0; self->shapes && i < relex_scanner_rule_count(self->scanner); i++)
        Py_XDECREF(self->shapes[i]);
    Py_XDECREF(self->loads);
    free((void *)self->shapes);
    free(self->json.data);
    relex_parser_free(self->parser);
    relex_fields_free(self->fields);
    relex_stream_free(self->stream);
    relex_scanner_release(self->scanner);
    Py_TYPE(object)->tp_free(object);
}

PyObject *wrap_scanner(const relex_scanner *scanner)
{
    scanner_object *self = (scanner_object *)PyType_GenericAlloc(&scanner_type, 0);
    if (!self)
        return NULL;
    self->scanner = relex_scanner_retain(scanner);
    self->fields = relex_fields_new();
    self->shapes = (PyObject **)calloc(relex_scanner_rule_count(scanner), sizeof(PyObject *));
    if (!check(self->fields && self->shapes ? relex_stream_new(scanner, &self->stream)
                                            : RELEX_ERROR_MEMORY,
               NULL))
        Py_CLEAR(self);
    return (PyObject *)self;
}

int to_scanner(PyObject *object, void *scanner)
{
    if (object != Py_None && !Py_IS_TYPE(object, &scanner_type)) {
        PyErr_SetString(PyExc_TypeError, "expected a Scanner");
        return 0;
    }
    *(const relex_scanner **)scanner =
        object == Py_None ? NULL : ((scanner_object *)object)->scanner;
    return 1;
}

/* ---- Messages ---- */

static PyObject *new_shape(const relex_scanner *scanner, uint32_t number)
{
    const relex_rule *rule = relex_scanner_rule(scanner, number);
    PyObject *shape = PyTuple_New(2 * (Py_ssize_t)rule->capture_count + 1);
    PyObject *all = shape ? Py_BuildValue("{ss}", "_kind", rule->kind_name) : NULL;
    if (all)
        PyTuple_SET_ITEM(shape, PyTuple_GET_SIZE(shape) - 1, all);
    bool is_plain = all != NULL;
    for (uint32_t i = 0; is_plain && i < rule->capture_count; i++) {
        const relex_field *capture = relex_scanner_capture(scanner, number, i);
        PyObject *key =
            PyUnicode_DecodeUTF8(capture->name, (Py_ssize_t)capture->name_size, "replace");
        if (key)
            PyUnicode_InternInPlace(&key);
        PyTuple_SET_ITEM(shape, i, key);
        is_plain = key && *capture->name != '[' && *capture->name != '_' &&
                   !relex_scanner_capture_expands(scanner, number, i) &&
                   capture->type != RELEX_FIELD_W3C && PyDict_Contains(all, key) == 0 &&
                   PyDict_SetItem(all, key, Py_None) == 0;
    }
    if (is_plain) /* It has gaps, so the garbage collector must not show it to anyone. */
        PyObject_GC_UnTrack(shape);
    else
        Py_XSETREF(shape, PyErr_Occurred() ? NULL : Py_NewRef(Py_None));
    return shape;
}

/* NULL, perhaps without an exception, if the parser must settle the value. */
static PyObject *value_of(const relex_field *field, bool is_ascii)
{
    int64_t number;
    if (field->type == RELEX_FIELD_INT)
        return relex_parse_int(field->text, field->size, 10, &number) == RELEX_OK
                   ? PyLong_FromLongLong(number)
                   : NULL;
    if (field->type != RELEX_FIELD_STRING && field->type != RELEX_FIELD_TIME)
        return NULL;
    if (is_ascii && field->size > 1) { /* Python keeps the shorter strings ready. */
        PyObject *copy = PyUnicode_New((Py_ssize_t)field->size, 0x7F);
        if (copy)
            memcpy(PyUnicode_1BYTE_DATA(copy), field->text, field->size);
        return copy;
    }
    PyObject *text = PyUnicode_DecodeUTF8(field->text, (Py_ssize_t)field->size, NULL);
    if (!text && PyErr_ExceptionMatches(PyExc_UnicodeDecodeError))
        PyErr_Clear();
    return text;
}

static bool is_same_text(PyObject *usual, const relex_field *field)
{
    return (size_t)PyUnicode_GET_LENGTH(usual) == field->size &&
           memcmp(PyUnicode_1BYTE_DATA(usual), field->text, field->size) == 0;
}

/* False if value_of has returned NULL, or after an exception. */
static bool set_field(PyObject *dict, PyObject *shape, const relex_field *field, bool is_ascii)
{
    enum { LONGEST_USUAL = 16 };
    const Py_ssize_t count = PyTuple_GET_SIZE(shape) / 2;
    PyObject *key = PyTuple_GET_ITEM(shape, field->capture);
    PyObject *usual = PyTuple_GET_ITEM(shape, count + field->capture);
    if (usual && is_same_text(usual, field))
        return true;
    PyObject *value = value_of(field, is_ascii);
    bool is_set = value && PyDict_SetItem(dict, key, value) == 0;
    /* The first short text is taken for the usual one. */
    if (is_set && !usual && is_ascii && field->size <= LONGEST_USUAL && PyUnicode_Check(value) &&
        (is_set = PyDict_SetItem(PyTuple_GET_ITEM(shape, 2 * count), key, value) == 0))
        PyTuple_SET_ITEM(shape, count + field->capture, Py_NewRef(value));
    Py_XDECREF(value);
    return is_set;
}

/* Returns as value_of does. The fields come in the order of their captures. */
static PyObject *dict_of_fields(PyObject *shape, const relex_message *message, bool is_ascii)
{
    const Py_ssize_t count = PyTuple_GET_SIZE(shape) / 2;
    PyObject *dict = PyDict_Copy(PyTuple_GET_ITEM(shape, 2 * count));
    const relex_field *field = message->fields, *end = field + message->field_count;
    for (Py_ssize_t i = 0; dict && i < count; i++)
        if (field < end && field->capture == i
                ? !set_field(dict, shape, field++, is_ascii)
                : PyDict_DelItem(dict, PyTuple_GET_ITEM(shape, i)) < 0)
            Py_CLEAR(dict);
    if (field < end)
        Py_CLEAR(dict);
    return dict;
}

/* Returns the JSON as bytes, or None if the message is unmatched. */
static PyObject *write_record(scanner_object *self, const char *text, size_t size)
{
    if (!self->parser && !check(relex_parser_new(NULL, self->scanner, buffer_write, &self->json,
                                                 &self->parser, NULL),
                                NULL))
        return NULL;
    uint64_t matched = relex_parser_count(self->parser, RELEX_COUNT_MATCHED);
    self->json.size = 0;
    if (!check(relex_parser_message(self->parser, self->stream, text, size), NULL))
        return NULL;
    return relex_parser_count(self->parser, RELEX_COUNT_MATCHED) == matched
               ? Py_NewRef(Py_None)
               : PyBytes_FromStringAndSize(self->json.data, (Py_ssize_t)self->json.size);
}

/* Returns a dict, or as write_record does. */
static PyObject *read_message(scanner_object *self, const char *text, size_t size, bool is_ascii)
{
    relex_message message;
    relex_status status =
        relex_stream_parse_message(self->stream, self->fields, text, size, &message);
    if (status == RELEX_ERROR_MEMORY)
        return PyErr_NoMemory();
    if (status != RELEX_OK || message.kind == 0)
        Py_RETURN_NONE;
    PyObject **shape = &self->shapes[message.rule];
    if (!*shape && !(*shape = new_shape(self->scanner, message.rule)))
        return NULL;
    PyObject *dict = *shape == Py_None ? NULL : dict_of_fields(*shape, &message, is_ascii);
    return dict || PyErr_Occurred() ? dict : write_record(self, text, size);
}

static PyObject *parse(PyObject *object, PyObject *message)
{
    scanner_object *self = (scanner_object *)object;
    if (self->is_busy) { /* An allocation has run a finalizer, which let in this call. */
        PyObject *spare = wrap_scanner(self->scanner);
        PyObject *result = spare ? parse(spare, message) : NULL;
        Py_XDECREF(spare);
        return result;
    }
    const char *text;
    Py_ssize_t size;
    if (!text_of(message, &text, &size))
        return NULL;
    self->is_busy = true;
    PyObject *result = read_message(self, text, (size_t)size,
                                    PyUnicode_Check(message) && PyUnicode_IS_ASCII(message));
    self->is_busy = false;
    if (!result || !PyBytes_Check(result))
        return result;
    if (!self->loads) {
        PyObject *json = PyImport_ImportModule("json");
        Py_XSETREF(self->loads, json ? PyObject_GetAttrString(json, "loads") : NULL);
        Py_XDECREF(json);
    }
    Py_SETREF(result, self->loads ? PyObject_CallOneArg(self->loads, result) : NULL);
    return result;
}

/* ---- Tokens ---- */

static bool append_tokens(PyObject *list, const relex_batch *batch, bool as_bytes)
{
    bool is_added = PyErr_CheckSignals() == 0;
    for (size_t i = 0; is_added && i < relex_batch_count(batch); i++) {
        const relex_token token = relex_batch_token(batch, i);
        const Py_ssize_t size = (Py_ssize_t)token.size;
        PyObject *text = as_bytes ? PyBytes_FromStringAndSize(token.text, size)
                                  : PyUnicode_DecodeUTF8(token.text, size, "surrogateescape");
        is_added = append_new(
            list, Py_BuildValue("(sNK)", token.kind_name, text, (unsigned long long)token.offset));
    }
    return is_added;
}

static PyObject *list_tokens(PyObject *object, PyObject *input)
{
    const char *text;
    Py_ssize_t size;
    relex_stream *stream = NULL;
    if (!text_of(input, &text, &size) ||
        !check(relex_stream_new(((scanner_object *)object)->scanner, &stream), NULL))
        return NULL;
    relex_status status = relex_stream_feed(stream, text, (size_t)size);
    relex_stream_finish(stream);
    PyObject *list = PyList_New(0);
    while (list && status == RELEX_OK) {
        const relex_batch *batch = NULL;
        WITHOUT_GIL(status = relex_stream_next_batch(stream, &batch));
        if (status == RELEX_OK && !append_tokens(list, batch, PyBytes_Check(input)))
            Py_CLEAR(list);
    }
    if (list && status != RELEX_END) {
        const relex_stream_error *error = relex_stream_get_error(stream);
        PyErr_Format(error_type, "%s", error ? error->message : relex_status_text(status));
        Py_CLEAR(list);
    }
    relex_stream_free(stream);
    return list;
}

static PyObject *get_backend(PyObject *object, PyObject *Py_UNUSED(nothing))
{
    return PyLong_FromLong(relex_scanner_backend(((scanner_object *)object)->scanner));
}

static PyMethodDef methods[] = {
    {"tokens", list_tokens, METH_O, NULL}, {"backend", get_backend, METH_NOARGS, NULL}, {0}};

PyTypeObject scanner_type = {.ob_base = PyVarObject_HEAD_INIT(NULL, 0).tp_name =
                                 "relex._relex.Scanner",
                             .tp_basicsize = sizeof(scanner_object),
                             .tp_dealloc = free_scanner,
                             .tp_flags = Py_TPFLAGS_DEFAULT,
                             .tp_methods = methods};

/* ---- Slot, the base of the class Rules, which spares each message a call in Python ---- */

typedef struct slot_object {
    PyObject_HEAD PyObject *scanner;
} slot_object;

static void free_slot(PyObject *object)
{
    Py_XDECREF(((slot_object *)object)->scanner);
    Py_TYPE(object)->tp_free(object);
}

static PyObject *parse_by_slot(PyObject *object, PyObject *message)
{
    PyObject *scanner = ((slot_object *)object)->scanner;
    if (!scanner || !Py_IS_TYPE(scanner, &scanner_type))
        return PyErr_Format(PyExc_TypeError, "expected a Scanner");
    Py_INCREF(scanner); /* Another thread may swap it out. */
    PyObject *result = parse(scanner, message);
    Py_DECREF(scanner);
    return result;
}

static PyMethodDef slot_methods[] = {
    {"parse", parse_by_slot, METH_O,
     "parse($self, message, /)\n--\n\n"
     "The record that `relex parse` gives for one message, or None if no rule matches."},
    {0}};

static PyMemberDef slot_members[] = {
    {"_scanner", T_OBJECT_EX, offsetof(slot_object, scanner), 0, NULL}, {0}};

PyTypeObject slot_type = {.ob_base = PyVarObject_HEAD_INIT(NULL, 0).tp_name = "relex._relex.Slot",
                          .tp_basicsize = sizeof(slot_object),
                          .tp_dealloc = free_slot,
                          .tp_flags = Py_TPFLAGS_DEFAULT | Py_TPFLAGS_BASETYPE,
                          .tp_methods = slot_methods,
                          .tp_members = slot_members,
                          .tp_new = PyType_GenericNew};
