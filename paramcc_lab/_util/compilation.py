"""Numba kernels: cached on disk, free of the GIL, and able to see a stop signal."""

import hashlib
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from llvmlite import ir
from numba import extending
from numba.core import cgutils, event, types

from paramcc_lab._util.progress import compilation

Function = TypeVar("Function", bound=Callable[..., Any])

#: Numba passes an intrinsic's first argument itself, which a type checker cannot know.
intrinsic: Any = extending.intrinsic

#: For each module with kernels, the modules whose code is compiled into them.
_sources: dict[str, set[str]] = {}


def kernel(function: Function) -> Function:
    """Compile `function` on its first call, and keep the machine code for later processes.

    Import the kernels that it calls by name (``from module import helper``): a change in their
    files then renews this one's cache, which Numba alone would not notice.
    """
    return _compile(function)


def inlined(function: Function) -> Function:
    """Mark a small helper of kernels, to be compiled into each caller."""
    return _compile(function, inline="always")


def _compile(function: Function, **options: Any) -> Function:
    modules = _sources.setdefault(function.__module__, {function.__module__, __name__})
    for value in list(function.__globals__.values()):
        if isinstance(value, numba.core.dispatcher.Dispatcher | type):
            modules |= _sources.get(value.__module__, set())
    digest = hashlib.sha256(b"".join(map(_source, sorted(modules)))).hexdigest()
    function.__qualname__ += f"_{digest[:8]}"  # the cache's file is named after this
    options.update(nogil=True, error_model="numpy")
    try:
        return cast(Function, numba.njit(cache=True, **options)(function))
    except RuntimeError:  # no folder is writable, so every process compiles for itself
        return cast(Function, numba.njit(**options)(function))


@cache
def _source(module: str) -> bytes:
    path = Path(getattr(sys.modules[module], "__file__", None) or "")
    return path.read_bytes() if path.is_file() else b""


class _CompileListener(event.Listener):
    def on_start(self, event: event.Event) -> None:
        if event.data["dispatcher"].py_func.__module__ in _sources:
            compilation.begin()

    def on_end(self, event: event.Event) -> None:
        if event.data["dispatcher"].py_func.__module__ in _sources:
            compilation.end()


event.register("numba:compile", _CompileListener())


@intrinsic
def stopped(typing_context: Any, flag: Any) -> Any:
    """In a kernel: whether `Budget.flag` is set. A plain read could be hoisted out of its loop."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        data = context.make_array(signature.args[0])(context, builder, args[0]).data
        return cgutils.is_not_null(builder, builder.load_atomic(data, "monotonic", 1))

    return types.boolean(flag), generate


@intrinsic
def prefetch(typing_context: Any, array: Any, index: Any) -> Any:
    """In a kernel: start loading element `index` of a flat array, which need not exist."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        data = context.make_array(signature.args[0])(context, builder, args[0]).data
        address = builder.bitcast(builder.gep(data, [args[1]]), cgutils.voidptr_t)
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, *[cgutils.int32_t] * 3])
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(function, [address, *(cgutils.int32_t(i) for i in (0, 3, 1))])
        return context.get_dummy_value()

    return types.void(array, types.intp), generate


def random_state(rng: np.random.Generator) -> np.ndarray:
    """Return the state that `uniform`, `below` and `shuffle` take, seeded from `rng`."""
    return rng.integers(2**63, size=1).astype(np.uint64)


@kernel
def uniform(state: np.ndarray) -> float:
    """Draw from [0, 1) with Steele, Lea and Flood's SplitMix64."""
    state[0] += np.uint64(0x9E3779B97F4A7C15)
    z = state[0]
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return np.int64((z ^ (z >> np.uint64(31))) >> np.uint64(11)) * 2.0**-53


@kernel
def below(state: np.ndarray, n: int) -> int:
    """Draw one of 0, ..., n - 1."""
    return int(uniform(state) * n)


@kernel
def shuffle(state: np.ndarray, array: np.ndarray) -> None:
    """Put `array` in a uniformly random order."""
    for i in range(array.size - 1, 0, -1):
        j = below(state, i + 1)
        array[i], array[j] = array[j], array[i]
