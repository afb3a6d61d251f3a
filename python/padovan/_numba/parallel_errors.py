"""Carries an exception from a worker thread to the caller, in parallel code that uses a heap.

Numba runs the body of a `prange`, or a parallel `vectorize` or `guvectorize`, as a *kernel* on several
threads. If the kernel raises, the exception is lost. Numba has no extension point for this, so `wrapping`
replaces some of its functions by the ones here.

Numba passes one spare pointer from the caller to each thread. We point it at a *slot* on the caller's stack.
The first thread that fails leaves its exception there, and the caller raises it once all threads are done.
So concurrent calls cannot be confused, and an exception that the kernel catches itself is never seen.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from llvmlite import ir
from numba.core import callconv, cgutils
from numba.np.ufunc import parallel, ufuncbuilder

from padovan._numba.native import INT, POINTER

# The two parts of Numba's status: a code that is 0 for success, and the description of the exception.
_SLOT = ir.LiteralStructType([INT, POINTER])
_LOST = (
    "an objmode block raised an exception on a worker thread, where Numba discards it; "
    "run the loop without parallel=True to see it"
)


class _Overridden:
    """An object with some of its attributes replaced."""

    def __init__(self, original: Any, **replaced: Any) -> None:
        vars(self).update(replaced, _original=original)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._original, name)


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
        description = builder.bitcast(description, callconv.excinfo_ptr_t)
        status = context.call_conv._get_return_status(builder, code, description)
        # An exception that Python raised stays with the state of its thread, which a worker gives up at once.
        with builder.if_then(status.is_python_exc):
            python = context.get_python_api(builder)
            gil = python.gil_ensure()
            with builder.if_then(cgutils.is_null(builder, python.err_occurred())):
                python.err_set_string("PyExc_RuntimeError", _LOST)
            python.gil_release(gil)
        yield status


def _reporting(context: Any) -> Any:
    """A context for the function that each thread runs, in which raising leaves the failure in the slot."""

    def report(builder: Any, _python: Any, status: Any) -> None:
        code, description = _slot_fields(builder, builder.function.args[3])
        exchange = builder.cmpxchg(code, INT(0), status.code, "monotonic")
        with builder.if_then(builder.extract_value(exchange, 1)):
            builder.store(builder.bitcast(status.excinfoptr, POINTER), description)

    return _Overridden(context, call_conv=_Overridden(context.call_conv, raise_error=report))


def build_gufunc(function: Any, kernel: Any, sin: Any, sout: Any, cache: bool, is_parfors: bool) -> Any:
    """Builds the function that starts the threads. `sin` and `sout` name the dimensions of its arrays."""
    context = kernel.target_context
    reporting = _Overridden(kernel, target_context=_reporting(context))
    worker = ufuncbuilder.build_gufunc_wrapper(
        function, reporting, sin, sout, cache=False, is_parfors=is_parfors
    )
    dimensions = {name for array in (*sin, *sout) for name in array}
    starter = parallel.build_gufunc_kernel(kernel.library, context, worker, kernel.signature, len(dimensions))
    return starter if is_parfors else _raising_to_numpy(context, starter)


def build_ufunc(library: Any, context: Any, name: str, signature: Any, kernel: Any) -> Any:
    """The same for a `vectorize`."""
    worker = ufuncbuilder.build_ufunc_wrapper(library, _reporting(context), name, signature, False, kernel)
    starter = parallel.build_gufunc_kernel(library, context, worker, signature, len(signature.args))
    return _raising_to_numpy(context, starter)


def _raising_to_numpy(context: Any, starter: Any) -> Any:
    """NumPy calls a ufunc with no slot, so this adds a function that supplies one and raises."""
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


def call_kernel(original: Callable[..., None], lowerer: Any, *arguments: Any) -> None:
    """Emits the call of a `prange`'s kernel, with the slot in place of the null pointer that Numba passes."""
    context, builder = lowerer.context, lowerer.builder
    slot = _empty_slot(builder)
    original(lowerer, *arguments)
    calls = [step for step in builder.block.instructions if isinstance(step, ir.CallInstr)]
    start = next(call for call in reversed(calls) if call.callee.name.startswith(".kernel."))
    start.replace_usage(start.args[3], slot)
    with _if_failed(context, builder, slot) as status:
        context.call_conv.return_status_propagate(builder, status)


def call_element(original: Callable[..., Any], element: Any, *arguments: Any) -> Any:
    """Emits a compiled function's call of a ufunc on one element. Numba would ignore the status."""
    context = element.context

    def call_and_check(builder: Any, *rest: Any) -> Any:
        status, result = context.call_conv.call_function(builder, *rest)
        with cgutils.if_unlikely(builder, status.is_error):
            context.call_conv.return_status_propagate(builder, status)
        return status, result

    checking = _Overridden(context, call_conv=_Overridden(context.call_conv, call_function=call_and_check))
    return original(_Overridden(element, context=checking), *arguments)
