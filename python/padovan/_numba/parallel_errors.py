"""Carries an exception from a worker thread to the caller, in parallel code that uses a heap.

Numba runs the body of a `prange`, or a parallel `guvectorize`, as a *kernel* on several threads. If the
kernel raises, the thread skips the rest of its work and the exception is lost. Numba has no extension point
for this, so two of its functions are wrapped. Both wrappers do nothing for a kernel that cannot reach a heap.

Numba passes one spare pointer from the caller to each thread. We point it at a *slot* on the caller's stack.
The first thread that fails leaves its exception there, and the caller raises it once all threads are done.
So concurrent calls cannot be confused, and an exception that the kernel catches itself is never seen.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from llvmlite import ir
from numba.core import cgutils
from numba.core.callconv import excinfo_ptr_t
from numba.np.ufunc import parallel, wrappers
from numba.parfors import parfor_lowering

from padovan._numba import native
from padovan._numba.heap_type import holds_a_heap
from padovan._numba.native import INT, POINTER

# The two parts of Numba's status: a code that is 0 for success, and the description of the exception.
_SLOT = ir.LiteralStructType([INT, POINTER])
_numba_build_wrapper = parallel.build_gufunc_wrapper
_numba_call_kernel = parfor_lowering.call_parallel_gufunc


def _can_reach_a_heap(kernel: Any) -> bool:
    """The kernel's library has the code of all that it calls, so it shows a heap that is made deep inside."""
    calls_us = any(native.is_ours(function.name) for function in kernel.library._final_module.functions)
    return calls_us or holds_a_heap(*kernel.signature.args)


def _slot_fields(builder: Any, slot: Any) -> list[Any]:
    slot = builder.bitcast(slot, _SLOT.as_pointer())
    return [cgutils.gep_inbounds(builder, slot, 0, field) for field in range(2)]


def _empty_slot(builder: Any) -> Any:
    return builder.bitcast(cgutils.alloca_once_value(builder, _SLOT(None)), POINTER)


@contextmanager
def _if_failed(context: Any, builder: Any, slot: Any) -> Iterator[Any]:
    """Gives the status in the slot to code that runs only if a thread has left one."""
    code, description = map(builder.load, _slot_fields(builder, slot))
    with cgutils.if_unlikely(builder, cgutils.is_not_null(builder, code)):
        yield context.call_conv._get_return_status(builder, code, builder.bitcast(description, excinfo_ptr_t))


class _ReportingWrapper(wrappers._GufuncWrapper):  # type: ignore[misc]
    """The function that each thread runs. It calls the kernel, and leaves a failure in the slot."""

    def gen_loop_body(self, builder: Any, pyapi: Any, kernel: Any, arguments: Any) -> tuple[Any, Any]:
        signature = self.signature
        status, _ = self.call_conv.call_function(
            builder, kernel, signature.return_type, signature.args, arguments
        )
        with cgutils.if_unlikely(builder, status.is_error):
            code, description = _slot_fields(builder, builder.function.args[3])
            exchange = builder.cmpxchg(code, INT(0), status.code, "monotonic")
            with builder.if_then(builder.extract_value(exchange, 1)):
                builder.store(builder.bitcast(status.excinfoptr, POINTER), description)
        return status.code, status.is_error


def _build_wrapper(function: Any, kernel: Any, sin: Any, sout: Any, cache: bool, is_parfors: bool) -> Any:
    """Builds the function that starts the threads. `sin` and `sout` name the dimensions of its arrays."""
    if not _can_reach_a_heap(kernel):
        return _numba_build_wrapper(function, kernel, sin, sout, cache, is_parfors)
    worker = _ReportingWrapper(function, kernel, sin, sout, cache=False, is_parfors=is_parfors).build()
    dimensions = {name for array in (*sin, *sout) for name in array}
    context = kernel.target_context
    starter = parallel.build_gufunc_kernel(kernel.library, context, worker, kernel.signature, len(dimensions))
    return starter if is_parfors else _raising_to_numpy(context, starter)


def _raising_to_numpy(context: Any, starter: Any) -> Any:
    """NumPy calls a `guvectorize` with no slot, so this adds a function that supplies one and raises."""
    library = context.codegen().create_library("padovan_gufunc")
    module = library.create_ir_module("padovan_gufunc")
    sizes = cgutils.intp_t.as_pointer()
    signature = ir.FunctionType(ir.VoidType(), [POINTER.as_pointer(), sizes, sizes, POINTER])
    function = ir.Function(module, signature, f"{starter.name}.raising")
    builder = ir.IRBuilder(function.append_basic_block())
    slot = _empty_slot(builder)
    builder.call(ir.Function(module, signature, starter.name), [*function.args[:3], slot])
    with _if_failed(context, builder, slot) as status:
        python = context.get_python_api(builder)
        gil = python.gil_ensure()
        context.call_conv.raise_error(builder, python, status)
        python.gil_release(gil)
    builder.ret_void()
    library.add_ir_module(module)
    library.add_linking_library(starter.library)
    return starter._replace(library=library, name=function.name)


def _call_kernel(lowerer: Any, kernel: Any, *arguments: Any) -> None:
    """Emits the call of a `prange`'s kernel, with the slot in place of the null pointer that Numba passes."""
    if not _can_reach_a_heap(kernel):
        _numba_call_kernel(lowerer, kernel, *arguments)
        return
    context, builder = lowerer.context, lowerer.builder
    slot = _empty_slot(builder)
    _numba_call_kernel(lowerer, kernel, *arguments)
    calls = [step for step in builder.block.instructions if isinstance(step, ir.CallInstr)]
    start = next(call for call in reversed(calls) if call.callee.name.startswith(".kernel."))
    start.replace_usage(start.args[3], slot)
    with _if_failed(context, builder, slot) as status:
        context.call_conv.return_status_propagate(builder, status)


parallel.build_gufunc_wrapper = _build_wrapper
parfor_lowering.call_parallel_gufunc = _call_kernel
