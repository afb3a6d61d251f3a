/* padovan.h: IndexHeap from C99 and C++11.
 *
 * Put padovan.get_include() on the include path. There is nothing to link against.
 *
 *     if (padovan_load() < 0) return NULL;              // once, as your module starts
 *
 *     padovan_heap *heap;
 *     int64_t index;
 *     double priority;
 *     int status = padovan_create(&heap, 100, PADOVAN_FLOAT64, 0, PADOVAN_TIES_INDEX);
 *     if (status < 0) return padovan_set_error(status), NULL;
 *     padovan_push(heap, 7, 2.5);
 *     padovan_pop(heap, &index, &priority);
 *     padovan_release(heap);
 *
 * Failures. A call returns 0, or 1 for "yes", or one of the negative codes below. A call that fails has
 * changed nothing, and has written nothing through its pointers. Every call can fail with PADOVAN_NULL. Each
 * that takes the lock can fail with the three codes for a lock that will never be free, and each with a
 * priority with PADOVAN_WRONG_DTYPE. The other failures stand beside the calls.
 *
 * Threads. Only padovan_load, padovan_borrow and padovan_to_python need the GIL. Each call is atomic, so
 * threads may share a heap, with Python too. A thread that has to wait for a heap lets go of the GIL
 * meanwhile, if it holds it. Nothing here heeds Ctrl-C.
 *
 * Lifetimes. A heap lives while anyone holds a reference: a Python object, or you, from padovan_create or
 * padovan_retain until padovan_release. padovan_borrow gives you none, so keep the object alive.
 *
 * Versions. A module that was built with this header works with this release and every later one.
 */
#ifndef PADOVAN_H
#define PADOVAN_H

#include <Python.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#define PADOVAN_API_VERSION 2

/* Each failure, with the exception that it is in Python. */
enum {
    PADOVAN_OUT_OF_RANGE = -1,    /* IndexError: the index is negative, or not below the capacity. */
    PADOVAN_ABSENT = -2,          /* KeyError */
    PADOVAN_PRESENT = -3,         /* ValueError */
    PADOVAN_EMPTY = -4,           /* EmptyError */
    PADOVAN_NAN = -5,             /* ValueError */
    PADOVAN_INEXACT = -6,         /* ValueError: only from the table's `convert`. */
    PADOVAN_WRONG_DIRECTION = -7, /* ValueError */
    PADOVAN_BAD_CAPACITY = -8,    /* ValueError: it is negative, or 2^32 or more. */
    PADOVAN_NO_MEMORY = -9,       /* MemoryError */
    PADOVAN_REENTRY = -20,        /* RuntimeError: this thread holds the lock, as in a signal handler. */
    PADOVAN_FORKED = -21,         /* RuntimeError: a thread of the parent process held it. */
    PADOVAN_SHUT_DOWN = -22,      /* RuntimeError: a daemon thread held it as Python shut down. */
    PADOVAN_NULL = -30,           /* ValueError: the heap, or a pointer for a result, is null. */
    PADOVAN_WRONG_DTYPE = -31,    /* TypeError: the call is for another dtype than the heap's. */
    PADOVAN_BAD_OPTION = -32,     /* ValueError: there is no such dtype or tie rule. */
    PADOVAN_NOT_A_HEAP = -33,     /* TypeError */
    PADOVAN_NOT_LOADED = -34      /* RuntimeError: this module has not called padovan_load. */
};

enum { PADOVAN_FLOAT64 = 1, PADOVAN_INT64 = 2, PADOVAN_UINT64 = 3 };
#define PADOVAN_PAIR(first, second) ((first) | (second) << 4)

enum { PADOVAN_TIES_INDEX, PADOVAN_TIES_ADDED, PADOVAN_TIES_CHANGED, PADOVAN_TIES_NEWEST };

/* In place of a capacity: any int64_t is an index, and memory follows the entries. */
#define PADOVAN_NO_CAPACITY (-1)

/* A priority of a heap of pairs: padovan_pair_of(padovan_float64(1.5), padovan_int64(3)). */
typedef union padovan_value {
    double float64;
    int64_t int64;
    uint64_t uint64;
} padovan_value;

typedef struct padovan_number {
    int dtype;
    padovan_value value;
} padovan_number;

typedef struct padovan_pair {
    padovan_number first, second;
} padovan_pair;

/* ---- The table. The calls after it are the way to use it. Releases only add to its end. ---- */

typedef struct padovan_api padovan_api;

/* The start of a heap. Releases only add to its end. Never write to it, copy it or allocate one. */
typedef struct padovan_heap {
    const padovan_api *api;
    int dtype;
    int has_capacity;
#if UINTPTR_MAX == UINT32_MAX
    int padding; /* Without it, 32-bit x86 would put the next field at offset 12, and not at 16. */
#endif
    int64_t upcoming[2];
    size_t length;
#if UINTPTR_MAX == UINT32_MAX
    int more_padding;
#endif
    uint64_t version;  /* of `front`, or 0 while that is not known */
    uint64_t front[3]; /* as in a padovan_reply */
} padovan_heap;

/* A priority travels as the 64 bits of each of its numbers. */
typedef struct padovan_reply {
    int64_t index;
    uint64_t first, second;
} padovan_reply;

#ifdef __cplusplus
extern "C" {
#endif

typedef int (*padovan_setter)(padovan_heap *, int dtype, int64_t index, uint64_t first, uint64_t second);
typedef int (*padovan_exchanger)(padovan_heap *, int dtype, int64_t index, uint64_t, uint64_t, padovan_reply *);

struct padovan_api {
    uint32_t version;
    uint32_t size; /* in bytes */
    int (*create)(int64_t capacity, int dtype, int reverse, int ties, padovan_heap **heap);
    void (*retain)(padovan_heap *);
    void (*release)(padovan_heap *);
    int (*borrow)(PyObject *, padovan_heap **heap);
    PyObject *(*to_python)(padovan_heap *);
    void (*set_error)(int status);
    const char *(*message)(int status);
    int (*convert)(int from_dtype, int to_dtype, uint64_t *number);
    padovan_setter push;
    padovan_setter relax;
    padovan_setter assign;
    padovan_setter update;
    padovan_setter decrease_key;
    padovan_setter increase_key;
    padovan_exchanger pushpop;
    padovan_exchanger replace;
    int (*get)(padovan_heap *, int dtype, int64_t index, padovan_reply *);
    int (*remove)(padovan_heap *, int dtype, int64_t index, padovan_reply *);
    int (*peek)(padovan_heap *, int dtype, padovan_reply *);
    int (*pop)(padovan_heap *, int dtype, padovan_reply *);
    int (*clear)(padovan_heap *);
    int (*reserve)(padovan_heap *, int64_t count);
    int (*capacity)(padovan_heap *, int64_t *capacity);
};

#ifdef __cplusplus
}
#endif

#if defined(__GNUC__) || defined(__clang__)
#define PADOVAN_READ_(type, field) __atomic_load_n(&(field), __ATOMIC_RELAXED)
#define PADOVAN_WRITE_(field, value) __atomic_store_n((int64_t *)&(field), value, __ATOMIC_RELAXED)
#define PADOVAN_FETCH_(address) __builtin_prefetch((const void *)(address))
#if UINTPTR_MAX > UINT32_MAX
#define PADOVAN_ORDER_READS_() __atomic_thread_fence(__ATOMIC_ACQUIRE)
#endif
#else
#define PADOVAN_READ_(type, field) (*(const volatile type *)&(field))
#define PADOVAN_WRITE_(field, value) (*(volatile int64_t *)&(field) = (value))
#if defined(_M_X64) && !defined(_M_ARM64EC)
#define PADOVAN_ORDER_READS_() ((void)0) /* The processor keeps the order of reads, and they are volatile. */
#endif
#if defined(_M_X64) || defined(_M_IX86)
#include <xmmintrin.h>
#define PADOVAN_FETCH_(address) _mm_prefetch((const char *)(address), _MM_HINT_T0)
#else
#define PADOVAN_FETCH_(address) ((void)(address))
#endif
#endif

/* The linker merges this variable, so all the source files of a module share it. */
#if defined(_WIN32) || defined(__CYGWIN__)
__declspec(selectany) const padovan_api *padovan_table_ = NULL;
#elif defined(__GNUC__) || defined(__clang__)
__attribute__((weak, visibility("hidden"))) const padovan_api *padovan_table_ = NULL;
#else
static const padovan_api *padovan_table_ = NULL;
#endif

/* ---- Starting, and errors ---- */

/* Finds the table. It returns -1 with ImportError set if padovan is missing, or older than this header.
 * A module must call it once, from any of its files, before padovan_create. */
static inline int padovan_load(void) {
    const padovan_api *table = NULL;
    PyObject *core = PyImport_ImportModule("padovan._core");
    PyObject *capsule = core ? PyObject_GetAttrString(core, "_C_API") : NULL;
    Py_XDECREF(core);
    if (capsule) table = (const padovan_api *)PyCapsule_GetPointer(capsule, "padovan._core._C_API");
    Py_XDECREF(capsule);
    if (!table && !PyErr_ExceptionMatches(PyExc_AttributeError)) return -1;
    if (!table || table->version < PADOVAN_API_VERSION) {
        PyErr_Clear();
        PyErr_Format(PyExc_ImportError,
                     "this module was built for version %d of padovan's C interface, but the padovan that is "
                     "installed has version %d; upgrade padovan",
                     PADOVAN_API_VERSION, table ? (int)table->version : 0);
        return -1;
    }
    padovan_table_ = table;
    return 0;
}

/* A failure in words. The text is static. In a module that has not called padovan_load, this takes the GIL
 * and does so. */
static inline const char *padovan_message(int status) {
    if (!padovan_table_ && status != PADOVAN_NOT_LOADED && Py_IsInitialized()) {
        PyGILState_STATE before = PyGILState_Ensure();
        if (!PyErr_Occurred() && padovan_load() < 0) PyErr_Clear();
        PyGILState_Release(before);
    }
    if (status == PADOVAN_NOT_LOADED || !padovan_table_) return "padovan_load() has not been called in this module";
    return padovan_table_->message(status);
}

/* Sets a failure's exception, on a thread that Python has called. It takes the GIL if it must. */
static inline void padovan_set_error(int status) {
    PyGILState_STATE before = PyGILState_Ensure();
    if (status == PADOVAN_NOT_LOADED) {
        PyErr_SetString(PyExc_RuntimeError, padovan_message(status));
    } else if (padovan_table_ || padovan_load() == 0) {
        padovan_table_->set_error(status);
    }
    PyGILState_Release(before);
}

/* Define PADOVAN_RAISE before including this file, and every failure sets its exception and returns -1. */
static inline int padovan_outcome_(int status) {
#ifdef PADOVAN_RAISE
    if (status < 0) return padovan_set_error(status), -1;
#endif
    return status;
}

/* ---- Making, sharing and freeing a heap ---- */

/* Writes a new heap, which you must release. `dtype` is one dtype or a PADOVAN_PAIR of them. With `reverse`
 * the highest priority is the front. Fails with NOT_LOADED, BAD_CAPACITY, BAD_OPTION or NO_MEMORY. */
static inline int padovan_create(padovan_heap **heap, int64_t capacity, int dtype, int reverse, int ties) {
    const padovan_api *table = padovan_table_;
    return padovan_outcome_(table ? table->create(capacity, dtype, reverse, ties, heap) : PADOVAN_NOT_LOADED);
}

/* One more reference, and one fewer. Both ignore a null pointer. */
static inline void padovan_retain(padovan_heap *heap) {
    if (heap) heap->api->retain(heap);
}

static inline void padovan_release(padovan_heap *heap) {
    if (heap) heap->api->release(heap);
}

/* The heap of an IndexHeap object, good while that lives. Null, with an exception set, for any other object. */
static inline padovan_heap *padovan_borrow(PyObject *object) {
    padovan_heap *heap = NULL;
    int status;
    if (!padovan_table_ && padovan_load() < 0) return NULL;
    if ((status = padovan_table_->borrow(object, &heap)) < 0) padovan_set_error(status);
    return heap;
}

/* A new IndexHeap object for the same heap, or null with an exception set. Your own reference stays yours. */
static inline PyObject *padovan_to_python(padovan_heap *heap) {
    if (heap) return heap->api->to_python(heap);
    padovan_set_error(PADOVAN_NULL);
    return NULL;
}

/* ---- Calls for any dtype ---- */

/* The number of entries. It takes no lock, and is one load. */
static inline int64_t padovan_length(const padovan_heap *heap) {
    return heap ? (int64_t)PADOVAN_READ_(size_t, heap->length) : padovan_outcome_(PADOVAN_NULL);
}

/* A peek publishes the front, and each other call withdraws it. So a second peek is a few loads. */
static inline int padovan_peek_reply_(padovan_heap *heap, int dtype, padovan_reply *reply) {
#ifdef PADOVAN_ORDER_READS_
    uint64_t version = PADOVAN_READ_(uint64_t, heap->version);
    if (version && dtype == heap->dtype) {
        PADOVAN_ORDER_READS_();
        reply->index = (int64_t)PADOVAN_READ_(uint64_t, heap->front[0]);
        reply->first = PADOVAN_READ_(uint64_t, heap->front[1]);
        reply->second = PADOVAN_READ_(uint64_t, heap->front[2]);
        PADOVAN_ORDER_READS_();
        if (version == PADOVAN_READ_(uint64_t, heap->version)) return 0;
    }
#endif
    return heap->api->peek(heap, dtype, reply);
}

/* The dtype that the heap was made with. */
static inline int padovan_dtype(const padovan_heap *heap) {
    return padovan_outcome_(heap ? heap->dtype : PADOVAN_NULL);
}

/* Writes the capacity, or PADOVAN_NO_CAPACITY. */
static inline int padovan_capacity(padovan_heap *heap, int64_t *capacity) {
    return padovan_outcome_(heap ? heap->api->capacity(heap, capacity) : PADOVAN_NULL);
}

/* Grows the capacity to at least this. A heap with no capacity reserves this many entries. BAD_CAPACITY, NO_MEMORY. */
static inline int padovan_reserve(padovan_heap *heap, int64_t count) {
    return padovan_outcome_(heap ? heap->api->reserve(heap, count) : PADOVAN_NULL);
}

static inline int padovan_clear(padovan_heap *heap) {
    return padovan_outcome_(heap ? heap->api->clear(heap) : PADOVAN_NULL);
}

static inline int padovan_was_found_(int status) {
    return status == PADOVAN_ABSENT || status == PADOVAN_OUT_OF_RANGE ? 0 : status < 0 ? padovan_outcome_(status) : 1;
}

/* Whether the index is here. */
static inline int padovan_contains(padovan_heap *heap, int64_t index) {
    padovan_reply reply;
    return padovan_was_found_(heap ? heap->api->get(heap, heap->dtype, index, &reply) : PADOVAN_NULL);
}

/* Removes the index, and returns whether it was here. */
static inline int padovan_discard(padovan_heap *heap, int64_t index) {
    padovan_reply reply;
    return padovan_was_found_(heap ? heap->api->remove(heap, heap->dtype, index, &reply) : PADOVAN_NULL);
}

/* Pops look ahead only once a hint has asked them to. */
static inline int64_t padovan_look_ahead_(const padovan_heap *heap) {
    int64_t later = PADOVAN_READ_(int64_t, heap->upcoming[1]);
    if (later == INT64_MIN) PADOVAN_WRITE_(heap->upcoming[1], -1);
    return later;
}

/* A hint, for once after each pop, in a graph in CSR form: for each index i that leaves next, the loop will
 * read array[starts[i]] to array[starts[i + 1] - 1].
 *
 *     padovan_prefetch_rows(heap, starts, length_of_starts, heads, weights);
 *
 * `starts` points to integers of any width, and one to three pointers of any type follow its length. The
 * hint takes no lock, reads nothing but one element of `starts`, and never fails, whatever they hold. */
#define padovan_prefetch_rows(heap, starts, length, ...) \
    PADOVAN_EXPAND_(PADOVAN_ROWS_(heap, starts, length, __VA_ARGS__, (char *)0, (char *)0, 0))
#define PADOVAN_EXPAND_(call) call
#define PADOVAN_ROWS_(heap, starts, length, a, b, c, ...) \
    padovan_rows_(heap, starts, sizeof *(starts), length, a, sizeof *(a), b, sizeof *(b), c, sizeof *(c))

static inline void padovan_rows_(const padovan_heap *heap, const void *starts, size_t width, int64_t length,
                                 const void *a, size_t a_size, const void *b, size_t b_size, const void *c,
                                 size_t c_size) {
    int64_t soon, later;
    uintptr_t row;
    if (!heap || !starts) return;
    later = padovan_look_ahead_(heap);
    PADOVAN_FETCH_((uintptr_t)starts + (uintptr_t)later * width);
    soon = PADOVAN_READ_(int64_t, heap->upcoming[0]);
    if (soon < 0 || soon >= length) return;
    if (width == 8) {
        uint64_t start;
        memcpy(&start, (const char *)starts + 8 * soon, 8);
        row = (uintptr_t)start;
    } else if (width == 4) {
        uint32_t start;
        memcpy(&start, (const char *)starts + 4 * soon, 4);
        row = start;
    } else {
        return; /* Narrower starts make a graph that fits the cache. */
    }
    if (a) PADOVAN_FETCH_((uintptr_t)a + row * a_size);
    if (b) PADOVAN_FETCH_((uintptr_t)b + row * b_size);
    if (c) PADOVAN_FETCH_((uintptr_t)c + row * c_size);
}

/* The same for a raster: the loop will read array[i], and the elements a row and a plane before and after it.
 * `row` and `plane` count elements, and are 0 where the raster has no such axis. Call it for each array. */
#define padovan_prefetch(heap, array, row, plane) padovan_cells_(heap, array, sizeof *(array), row, plane)

static inline void padovan_cells_(const padovan_heap *heap, const void *array, size_t size, size_t row, size_t plane) {
    uintptr_t cell;
    if (!heap) return;
    padovan_look_ahead_(heap);
    cell = (uintptr_t)array + (uintptr_t)PADOVAN_READ_(int64_t, heap->upcoming[0]) * size;
    PADOVAN_FETCH_(cell);
    PADOVAN_FETCH_(cell - row * size);
    PADOVAN_FETCH_(cell + row * size);
    PADOVAN_FETCH_(cell - plane * size);
    PADOVAN_FETCH_(cell + plane * size);
}

/* ---- Calls with a priority ----
 *
 * Each comes in four forms, and the heap's dtype must be the call's:
 *
 *     padovan_push(heap, index, double)            padovan_push_uint64(heap, index, uint64_t)
 *     padovan_push_int64(heap, index, int64_t)     padovan_push_pair(heap, index, padovan_pair)
 *
 * With P for that type, they are these. Each that takes an index can fail with OUT_OF_RANGE, and each that
 * takes a priority with NAN. Adding an index to a heap with no capacity can fail with NO_MEMORY.
 *
 *     push(heap, index, P)                         Adds. PRESENT.
 *     relax(heap, index, P)                        Adds, or moves strictly toward the front. 1 if it did.
 *     assign(heap, index, P)                       Adds, or changes.
 *     update(heap, index, P)                       Changes. ABSENT.
 *     decrease_key(heap, index, P)                 Lowers, or leaves equal. ABSENT, WRONG_DIRECTION.
 *     increase_key(heap, index, P)                 Raises, or leaves equal. ABSENT, WRONG_DIRECTION.
 *     get(heap, index, P *)                        1 and the priority if it is here, and else 0. No OUT_OF_RANGE.
 *     priority(heap, index, P *)                   The priority. ABSENT.
 *     remove(heap, index, P *)                     Removes, and gives the priority. ABSENT.
 *     peek(heap, int64_t *, P *)                   The front. EMPTY.
 *     pop(heap, int64_t *, P *)                    Removes the front. EMPTY.
 *     pushpop(heap, index, P, int64_t *, P *)      Pushes and then pops. PRESENT.
 *     replace(heap, index, P, int64_t *, P *)      Pops and then pushes. EMPTY, PRESENT.
 */

static inline padovan_number padovan_float64(double value) {
    padovan_number number;
    number.dtype = PADOVAN_FLOAT64;
    number.value.float64 = value;
    return number;
}

static inline padovan_number padovan_int64(int64_t value) {
    padovan_number number;
    number.dtype = PADOVAN_INT64;
    number.value.int64 = value;
    return number;
}

static inline padovan_number padovan_uint64(uint64_t value) {
    padovan_number number;
    number.dtype = PADOVAN_UINT64;
    number.value.uint64 = value;
    return number;
}

static inline padovan_pair padovan_pair_of(padovan_number first, padovan_number second) {
    padovan_pair pair;
    pair.first = first;
    pair.second = second;
    return pair;
}

static inline uint64_t padovan_word_(const void *number) {
    uint64_t word;
    memcpy(&word, number, sizeof word);
    return word;
}

/* No heap has the dtype 0, so a pair that is ill made, or asked of a heap of single numbers, is refused. */
static inline int padovan_dtype_of_pair_(padovan_pair pair) {
    int is_sound = (unsigned)pair.first.dtype < 16 && (unsigned)pair.second.dtype - 1 < 15;
    return is_sound ? PADOVAN_PAIR(pair.first.dtype, pair.second.dtype) : 0;
}

static inline void padovan_read_pair_(const padovan_heap *heap, const padovan_reply *reply, padovan_pair *pair) {
    pair->first.dtype = heap->dtype & 15;
    pair->second.dtype = heap->dtype >> 4;
    memcpy(&pair->first.value, &reply->first, 8);
    memcpy(&pair->second.value, &reply->second, 8);
}

/* In these, GIVEN is the dtype of `priority`, FIRST and SECOND are its words, WANTED is the dtype to read, and
 * READ copies `reply` to `*found`. */
#define PADOVAN_SETTER_(call, suffix, P, GIVEN, FIRST, SECOND) \
    static inline int padovan_##call##suffix(padovan_heap *heap, int64_t index, P priority) { \
        return padovan_outcome_(heap ? heap->api->call(heap, GIVEN, index, FIRST, SECOND) : PADOVAN_NULL); \
    }

#define PADOVAN_EXCHANGER_(call, suffix, P, GIVEN, FIRST, SECOND, READ) \
    static inline int padovan_##call##suffix(padovan_heap *heap, int64_t index, P priority, int64_t *front, P *found) { \
        padovan_reply reply; \
        int status = heap && front && found ? heap->api->call(heap, GIVEN, index, FIRST, SECOND, &reply) : PADOVAN_NULL; \
        if (status >= 0) *front = reply.index, READ; \
        return padovan_outcome_(status); \
    }

#define PADOVAN_FINDER_(name, call, outcome, suffix, P, WANTED, READ) \
    static inline int padovan_##name##suffix(padovan_heap *heap, int64_t index, P *found) { \
        padovan_reply reply; \
        int status = heap && found ? heap->api->call(heap, WANTED, index, &reply) : PADOVAN_NULL; \
        if (status >= 0) READ; \
        return outcome(status); \
    }

#define PADOVAN_FRONT_(call, function, suffix, P, WANTED, READ) \
    static inline int padovan_##call##suffix(padovan_heap *heap, int64_t *front, P *found) { \
        padovan_reply reply; \
        int status = heap && front && found ? function(heap, WANTED, &reply) : PADOVAN_NULL; \
        if (status >= 0) *front = reply.index, READ; \
        return padovan_outcome_(status); \
    }

#define PADOVAN_CALLS_(suffix, P, GIVEN, FIRST, SECOND, WANTED, READ) \
    PADOVAN_SETTER_(push, suffix, P, GIVEN, FIRST, SECOND) \
    PADOVAN_SETTER_(relax, suffix, P, GIVEN, FIRST, SECOND) \
    PADOVAN_SETTER_(assign, suffix, P, GIVEN, FIRST, SECOND) \
    PADOVAN_SETTER_(update, suffix, P, GIVEN, FIRST, SECOND) \
    PADOVAN_SETTER_(decrease_key, suffix, P, GIVEN, FIRST, SECOND) \
    PADOVAN_SETTER_(increase_key, suffix, P, GIVEN, FIRST, SECOND) \
    PADOVAN_FINDER_(get, get, padovan_was_found_, suffix, P, WANTED, READ) \
    PADOVAN_FINDER_(priority, get, padovan_outcome_, suffix, P, WANTED, READ) \
    PADOVAN_FINDER_(remove, remove, padovan_outcome_, suffix, P, WANTED, READ) \
    PADOVAN_FRONT_(peek, padovan_peek_reply_, suffix, P, WANTED, READ) \
    PADOVAN_FRONT_(pop, heap->api->pop, suffix, P, WANTED, READ) \
    PADOVAN_EXCHANGER_(pushpop, suffix, P, GIVEN, FIRST, SECOND, READ) \
    PADOVAN_EXCHANGER_(replace, suffix, P, GIVEN, FIRST, SECOND, READ)

#define PADOVAN_SINGLE_(suffix, P, DTYPE) \
    PADOVAN_CALLS_(suffix, P, DTYPE, padovan_word_(&priority), 0, DTYPE, memcpy(found, &reply.first, 8))

PADOVAN_SINGLE_(, double, PADOVAN_FLOAT64)
PADOVAN_SINGLE_(_int64, int64_t, PADOVAN_INT64)
PADOVAN_SINGLE_(_uint64, uint64_t, PADOVAN_UINT64)
PADOVAN_CALLS_(_pair, padovan_pair, padovan_dtype_of_pair_(priority), padovan_word_(&priority.first.value),
               padovan_word_(&priority.second.value), (heap->dtype >> 4 ? heap->dtype : 0),
               padovan_read_pair_(heap, &reply, found))

#endif
