# IndexHeap from Cython: `from padovan cimport capi`, with padovan.get_include() on the C include path.
#
# These are the calls of padovan.h, which documents them, without their prefix. One that fails raises what it
# would in Python, inside `nogil` too. Call `capi.load()` once, at the top of the module.

from libc.stdint cimport int64_t, uint64_t

cdef extern from *:
    """
    #ifdef PADOVAN_H
    #error "padovan.h was included before padovan.capi, which needs it to raise exceptions"
    #endif
    #define PADOVAN_RAISE
    #include "padovan.h"

    /* Cython evaluates any argument but a local variable into a temporary, and releases that after the call.
     * If the temporary is the only reference, the heap would be freed before its first use. */
    #define padovan_borrow_in_cython(owner) padovan_borrow_unless_temporary(owner, #owner)
    static inline padovan_heap *padovan_borrow_unless_temporary(PyObject *owner, const char *name) {
        padovan_heap *heap = padovan_borrow(owner);
        if (heap && Py_REFCNT(owner) == 1 && strncmp(name, "__pyx_t_", 8) == 0) {
            PyErr_SetString(PyExc_ValueError, "borrow() would outlive this IndexHeap; keep it in a variable first");
            return NULL;
        }
        return heap;
    }
    """
    ctypedef struct Heap "padovan_heap":
        pass

    int load "padovan_load"() except -1
    # The heap is valid only while `owner` lives. A temporary, as in borrow(IndexHeap(10)), raises ValueError.
    Heap *borrow "padovan_borrow_in_cython"(object owner) except NULL
    object to_python "padovan_to_python"(Heap *heap)

cdef extern from * nogil:
    enum:
        FLOAT64 "PADOVAN_FLOAT64"
        INT64 "PADOVAN_INT64"
        UINT64 "PADOVAN_UINT64"
        TIES_INDEX "PADOVAN_TIES_INDEX"
        TIES_ADDED "PADOVAN_TIES_ADDED"
        TIES_CHANGED "PADOVAN_TIES_CHANGED"
        TIES_NEWEST "PADOVAN_TIES_NEWEST"
        NO_CAPACITY "PADOVAN_NO_CAPACITY"
    int PAIR "PADOVAN_PAIR"(int first, int second)

    ctypedef union Value "padovan_value":
        double float64
        int64_t int64
        uint64_t uint64
    ctypedef struct Number "padovan_number":
        int dtype
        Value value
    ctypedef struct Pair "padovan_pair":
        Number first
        Number second
    Number float64 "padovan_float64"(double value)
    Number int64 "padovan_int64"(int64_t value)
    Number uint64 "padovan_uint64"(uint64_t value)
    Pair pair_of "padovan_pair_of"(Number first, Number second)

    int create "padovan_create"(Heap **heap, int64_t capacity, int dtype, bint reverse, int ties) except -1
    void retain "padovan_retain"(Heap *heap)
    void release "padovan_release"(Heap *heap)

    int64_t length "padovan_length"(const Heap *heap) except -1
    int dtype "padovan_dtype"(const Heap *heap) except -1
    int capacity "padovan_capacity"(Heap *heap, int64_t *capacity) except -1
    int reserve "padovan_reserve"(Heap *heap, int64_t count) except -1
    int clear "padovan_clear"(Heap *heap) except -1
    int contains "padovan_contains"(Heap *heap, int64_t index) except -1
    int discard "padovan_discard"(Heap *heap, int64_t index) except -1
    void prefetch_rows "padovan_prefetch_rows"(const Heap *heap, const void *starts, int64_t length, ...)
    void prefetch "padovan_prefetch"(const Heap *heap, const void *array, size_t row, size_t plane)

    int push "padovan_push"(Heap *heap, int64_t index, double priority) except -1
    int relax "padovan_relax"(Heap *heap, int64_t index, double priority) except -1
    int assign "padovan_assign"(Heap *heap, int64_t index, double priority) except -1
    int update "padovan_update"(Heap *heap, int64_t index, double priority) except -1
    int decrease_key "padovan_decrease_key"(Heap *heap, int64_t index, double priority) except -1
    int increase_key "padovan_increase_key"(Heap *heap, int64_t index, double priority) except -1
    int get "padovan_get"(Heap *heap, int64_t index, double *priority) except -1
    int priority "padovan_priority"(Heap *heap, int64_t index, double *priority) except -1
    int remove "padovan_remove"(Heap *heap, int64_t index, double *priority) except -1
    int peek "padovan_peek"(Heap *heap, int64_t *index, double *priority) except -1
    int pop "padovan_pop"(Heap *heap, int64_t *index, double *priority) except -1
    int pushpop "padovan_pushpop"(Heap *heap, int64_t index, double priority, int64_t *front, double *found) except -1
    int replace "padovan_replace"(Heap *heap, int64_t index, double priority, int64_t *front, double *found) except -1

    int push_int64 "padovan_push_int64"(Heap *heap, int64_t index, int64_t priority) except -1
    int relax_int64 "padovan_relax_int64"(Heap *heap, int64_t index, int64_t priority) except -1
    int assign_int64 "padovan_assign_int64"(Heap *heap, int64_t index, int64_t priority) except -1
    int update_int64 "padovan_update_int64"(Heap *heap, int64_t index, int64_t priority) except -1
    int decrease_key_int64 "padovan_decrease_key_int64"(Heap *heap, int64_t index, int64_t priority) except -1
    int increase_key_int64 "padovan_increase_key_int64"(Heap *heap, int64_t index, int64_t priority) except -1
    int get_int64 "padovan_get_int64"(Heap *heap, int64_t index, int64_t *priority) except -1
    int priority_int64 "padovan_priority_int64"(Heap *heap, int64_t index, int64_t *priority) except -1
    int remove_int64 "padovan_remove_int64"(Heap *heap, int64_t index, int64_t *priority) except -1
    int peek_int64 "padovan_peek_int64"(Heap *heap, int64_t *index, int64_t *priority) except -1
    int pop_int64 "padovan_pop_int64"(Heap *heap, int64_t *index, int64_t *priority) except -1
    int pushpop_int64 "padovan_pushpop_int64"(Heap *heap, int64_t index, int64_t priority, int64_t *front, int64_t *found) except -1
    int replace_int64 "padovan_replace_int64"(Heap *heap, int64_t index, int64_t priority, int64_t *front, int64_t *found) except -1

    int push_uint64 "padovan_push_uint64"(Heap *heap, int64_t index, uint64_t priority) except -1
    int relax_uint64 "padovan_relax_uint64"(Heap *heap, int64_t index, uint64_t priority) except -1
    int assign_uint64 "padovan_assign_uint64"(Heap *heap, int64_t index, uint64_t priority) except -1
    int update_uint64 "padovan_update_uint64"(Heap *heap, int64_t index, uint64_t priority) except -1
    int decrease_key_uint64 "padovan_decrease_key_uint64"(Heap *heap, int64_t index, uint64_t priority) except -1
    int increase_key_uint64 "padovan_increase_key_uint64"(Heap *heap, int64_t index, uint64_t priority) except -1
    int get_uint64 "padovan_get_uint64"(Heap *heap, int64_t index, uint64_t *priority) except -1
    int priority_uint64 "padovan_priority_uint64"(Heap *heap, int64_t index, uint64_t *priority) except -1
    int remove_uint64 "padovan_remove_uint64"(Heap *heap, int64_t index, uint64_t *priority) except -1
    int peek_uint64 "padovan_peek_uint64"(Heap *heap, int64_t *index, uint64_t *priority) except -1
    int pop_uint64 "padovan_pop_uint64"(Heap *heap, int64_t *index, uint64_t *priority) except -1
    int pushpop_uint64 "padovan_pushpop_uint64"(Heap *heap, int64_t index, uint64_t priority, int64_t *front, uint64_t *found) except -1
    int replace_uint64 "padovan_replace_uint64"(Heap *heap, int64_t index, uint64_t priority, int64_t *front, uint64_t *found) except -1

    int push_pair "padovan_push_pair"(Heap *heap, int64_t index, Pair priority) except -1
    int relax_pair "padovan_relax_pair"(Heap *heap, int64_t index, Pair priority) except -1
    int assign_pair "padovan_assign_pair"(Heap *heap, int64_t index, Pair priority) except -1
    int update_pair "padovan_update_pair"(Heap *heap, int64_t index, Pair priority) except -1
    int decrease_key_pair "padovan_decrease_key_pair"(Heap *heap, int64_t index, Pair priority) except -1
    int increase_key_pair "padovan_increase_key_pair"(Heap *heap, int64_t index, Pair priority) except -1
    int get_pair "padovan_get_pair"(Heap *heap, int64_t index, Pair *priority) except -1
    int priority_pair "padovan_priority_pair"(Heap *heap, int64_t index, Pair *priority) except -1
    int remove_pair "padovan_remove_pair"(Heap *heap, int64_t index, Pair *priority) except -1
    int peek_pair "padovan_peek_pair"(Heap *heap, int64_t *index, Pair *priority) except -1
    int pop_pair "padovan_pop_pair"(Heap *heap, int64_t *index, Pair *priority) except -1
    int pushpop_pair "padovan_pushpop_pair"(Heap *heap, int64_t index, Pair priority, int64_t *front, Pair *found) except -1
    int replace_pair "padovan_replace_pair"(Heap *heap, int64_t index, Pair priority, int64_t *front, Pair *found) except -1
