/* A client of padovan.h, in the C that is C++ too. `call` runs one call by name, with the GIL let go. */
#include <padovan.h>

static int read_number(PyObject *object, int dtype, padovan_number *number) {
    if (dtype == PADOVAN_INT64) *number = padovan_int64(PyLong_AsLongLong(object));
    else if (dtype == PADOVAN_UINT64) *number = padovan_uint64(PyLong_AsUnsignedLongLong(object));
    else *number = padovan_float64(PyFloat_AsDouble(object));
    return PyErr_Occurred() ? -1 : 0;
}

static PyObject *from_number(padovan_number number) {
    if (number.dtype == PADOVAN_INT64) return PyLong_FromLongLong(number.value.int64);
    if (number.dtype == PADOVAN_UINT64) return PyLong_FromUnsignedLongLong(number.value.uint64);
    return PyFloat_FromDouble(number.value.float64);
}

#define IS(word) !strcmp(name, #word)
#define WITH_A_PRIORITY(suffix, P) \
    IS(push) ? padovan_push##suffix(heap, index, P) \
    : IS(relax) ? padovan_relax##suffix(heap, index, P) \
    : IS(assign) ? padovan_assign##suffix(heap, index, P) \
    : IS(update) ? padovan_update##suffix(heap, index, P) \
    : IS(decrease_key) ? padovan_decrease_key##suffix(heap, index, P) \
    : IS(increase_key) ? padovan_increase_key##suffix(heap, index, P) \
    : IS(get) ? padovan_get##suffix(heap, index, &P) \
    : IS(priority) ? padovan_priority##suffix(heap, index, &P) \
    : IS(remove) ? padovan_remove##suffix(heap, index, &P) \
    : IS(peek) ? padovan_peek##suffix(heap, &index, &P) \
    : IS(pop) ? padovan_pop##suffix(heap, &index, &P) \
    : IS(pushpop) ? padovan_pushpop##suffix(heap, index, P, &index, &P) \
    : padovan_replace##suffix(heap, index, P, &index, &P)

/* call(heap or None, dtype, name, index, first, second) -> (status, index, first, second) */
static PyObject *call(PyObject *module, PyObject *arguments) {
    PyObject *owner, *first, *second;
    const char *name;
    int dtype;
    long long given;
    int64_t index, status;
    padovan_heap *heap = NULL;
    padovan_pair pair;
    (void)module;
    if (!PyArg_ParseTuple(arguments, "OisLOO", &owner, &dtype, &name, &given, &first, &second)) return NULL;
    if (read_number(first, dtype & 15, &pair.first) || read_number(second, dtype >> 4, &pair.second)) return NULL;
    if (owner != Py_None && !(heap = padovan_borrow(owner))) return NULL;
    index = given;
    Py_BEGIN_ALLOW_THREADS
    status = IS(length) ? padovan_length(heap)
        : IS(dtype) ? padovan_dtype(heap)
        : IS(capacity) ? padovan_capacity(heap, &index)
        : IS(reserve) ? padovan_reserve(heap, index)
        : IS(clear) ? padovan_clear(heap)
        : IS(contains) ? padovan_contains(heap, index)
        : IS(discard) ? padovan_discard(heap, index)
        : dtype == PADOVAN_FLOAT64 ? (WITH_A_PRIORITY(, pair.first.value.float64))
        : dtype == PADOVAN_INT64 ? (WITH_A_PRIORITY(_int64, pair.first.value.int64))
        : dtype == PADOVAN_UINT64 ? (WITH_A_PRIORITY(_uint64, pair.first.value.uint64))
        : (WITH_A_PRIORITY(_pair, pair));
    if (status < 0) padovan_set_error((int)status);
    Py_END_ALLOW_THREADS
    if (status < 0) return NULL;
    return Py_BuildValue("LLNN", (long long)status, (long long)index, from_number(pair.first), from_number(pair.second));
}

/* make(capacity, dtype, reverse, ties): a heap that is made without the GIL, and handed to Python. */
static PyObject *make(PyObject *module, PyObject *arguments) {
    long long capacity;
    int dtype, reverse, ties, status;
    padovan_heap *heap;
    PyObject *owner;
    (void)module;
    if (!PyArg_ParseTuple(arguments, "Liii", &capacity, &dtype, &reverse, &ties)) return NULL;
    Py_BEGIN_ALLOW_THREADS
    status = padovan_create(&heap, capacity, dtype, reverse, ties);
    Py_END_ALLOW_THREADS
    if (status < 0) return padovan_set_error(status), (PyObject *)NULL;
    owner = padovan_to_python(heap);
    padovan_release(heap);
    return owner;
}

/* Pops all that `make_owner()` held, after that object is gone, with hints on arrays that are short or wild. */
static PyObject *outlive(PyObject *module, PyObject *make_owner) {
    PyObject *owner = PyObject_CallNoArgs(make_owner);
    padovan_heap *heap = owner ? padovan_borrow(owner) : NULL;
    int64_t index, wild[3] = {-1, INT64_MAX, INT64_MIN};
    int32_t narrow[1] = {-7};
    double priority, sum = 0;
    (void)module;
    padovan_retain(heap);
    Py_XDECREF(owner);
    if (!heap) return NULL;
    Py_BEGIN_ALLOW_THREADS
    while (padovan_pop(heap, &index, &priority) == 0) {
        sum += priority;
        padovan_prefetch_rows(heap, wild, 3, &sum, narrow, wild);
        padovan_prefetch_rows(heap, narrow, 1, &sum);
        padovan_prefetch_rows(heap, narrow, 0, (double *)NULL);
        padovan_prefetch(heap, narrow, 1000, SIZE_MAX);
    }
    padovan_release(heap);
    Py_END_ALLOW_THREADS
    return PyFloat_FromDouble(sum);
}

/* The statuses of calls whose pointers for results are null. */
static PyObject *with_null_results(PyObject *module, PyObject *owner) {
    padovan_heap *heap = padovan_borrow(owner);
    int64_t index;
    double priority;
    (void)module;
    if (!heap) return NULL;
    return Py_BuildValue("iiiiii", padovan_pop(heap, NULL, &priority), padovan_pop(heap, &index, NULL),
                         padovan_remove(heap, 0, NULL), padovan_capacity(heap, NULL),
                         heap->api->pop(heap, heap->dtype, NULL), padovan_create(NULL, 1, PADOVAN_FLOAT64, 0, 0));
}

#define AT(type, field) (int)offsetof(type, field)

/* The table's version and size as each side has them, and where the header has what it reads inline. */
static PyObject *layout(PyObject *module, PyObject *unused) {
    const padovan_api *table = padovan_table_;
    (void)module, (void)unused;
    return Py_BuildValue("(ii)(ii)(iii)", (int)table->version, (int)table->size, PADOVAN_API_VERSION,
                         (int)sizeof *table, AT(padovan_heap, dtype), AT(padovan_heap, upcoming),
                         AT(padovan_heap, length));
}

static PyMethodDef methods[] = {
    {"call", call, METH_VARARGS, NULL},
    {"make", make, METH_VARARGS, NULL},
    {"outlive", outlive, METH_O, NULL},
    {"with_null_results", with_null_results, METH_O, NULL},
    {"layout", layout, METH_NOARGS, NULL},
    {NULL, NULL, 0, NULL},
};

static PyModuleDef definition = {PyModuleDef_HEAD_INIT, "client", NULL, -1, methods, NULL, NULL, NULL, NULL};

PyMODINIT_FUNC PyInit_client(void) {
    PyObject *module = padovan_load() < 0 ? NULL : PyModule_Create(&definition);
#ifdef Py_GIL_DISABLED
    if (module) PyUnstable_Module_SetGIL(module, Py_MOD_GIL_NOT_USED);
#endif
    return module;
}
