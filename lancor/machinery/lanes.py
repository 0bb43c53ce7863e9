"""A Numba value that holds WIDTH numbers, one for each permutation or resample.

A kernel written with lanes reads like the scalar algorithm, and does WIDTH cases in each step.
Lanes are LLVM vectors, which LLVM splits to fit whatever processor it finds.

Lanes are floats, integers or truth values. They take ``+ - * /`` (floats), ``+ - * & | << >>``
(integers), comparisons and ``abs``, with other lanes or with a scalar. In memory they are the rows
of a (rows, WIDTH) array.
"""

import operator
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import intrinsic, models, overload, register_model

from lancor.machinery.arrays import Floats, Ints
from lancor.machinery.compiled import inner_kernel, kernel

WIDTH = 16
NUMBERS = np.arange(float(WIDTH)).reshape(1, WIDTH)  # of the lanes, as a row to load
Lanes: TypeAlias = Any


class _LanesType(types.Type):
    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        super().__init__(f"Lanes({dtype})")


_FLOATS, _INTS, _TRUTHS = (_LanesType(t) for t in (types.float64, types.int64, types.boolean))
_VECTORS = {
    _FLOATS: ir.VectorType(ir.DoubleType(), WIDTH),
    _INTS: ir.VectorType(ir.IntType(64), WIDTH),
    _TRUTHS: ir.VectorType(ir.IntType(1), WIDTH),
}
register_model(_LanesType)(
    lambda manager, lanes: models.PrimitiveModel(manager, lanes, _VECTORS[lanes])
)
_intrinsic: Callable[[Callable[..., Any]], Callable[..., Lanes]] = intrinsic


def _common_type(*operands: Any) -> _LanesType:
    scalars = [getattr(operand, "dtype", operand) for operand in operands]
    if any(isinstance(scalar, types.Float) for scalar in scalars):
        return _FLOATS
    return _INTS if any(isinstance(scalar, types.Integer) for scalar in scalars) else _TRUTHS


def _convert(context: Any, builder: Any, value: Any, source: Any, target: _LanesType) -> Any:
    """Turn a scalar, or lanes of integers, into lanes of the target type."""
    vector = _VECTORS[target]
    if isinstance(source, _LanesType):
        return value if source == target else builder.sitofp(value, vector)
    scalar = context.cast(builder, value, source, target.dtype)
    first = builder.insert_element(vector(ir.Undefined), scalar, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), WIDTH)(None))


def _elementwise(emit: Callable[..., Any], result: _LanesType | None = None) -> Any:
    """Make a two-operand intrinsic from ``emit(builder, floating, left, right)``."""

    def typer(_: Any, left: Any, right: Any) -> Any:
        common = _common_type(left, right)

        def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            pairs = zip(values, signature.args, strict=True)
            operands = [_convert(context, builder, value, kind, common) for value, kind in pairs]
            return emit(builder, common == _FLOATS, *operands)

        return (result or common)(left, right), generate

    return _intrinsic(typer)


def _arithmetic(for_floats: str, for_integers: str) -> Any:
    def emit(builder: Any, floating: bool, left: Any, right: Any) -> Any:
        if floating:
            return getattr(builder, for_floats)(left, right, flags=["contract"])
        return getattr(builder, for_integers)(left, right)

    return _elementwise(emit)


def _comparison(symbol: str) -> Any:
    def emit(builder: Any, floating: bool, left: Any, right: Any) -> Any:
        return (builder.fcmp_ordered if floating else builder.icmp_signed)(symbol, left, right)

    return _elementwise(emit, _TRUTHS)


def _shift_left(builder: Any, _: bool, bits: Any, places: Any) -> Any:
    """Shifts by a negative number, or by 64 or more, give 0."""
    in_range = builder.icmp_unsigned("<", places, bits.type([64] * WIDTH))
    return builder.select(in_range, builder.shl(bits, places), bits.type(None))


def _register(implementation: Any, *operations: Any) -> None:
    def choose(left, right):  # type: ignore[no-untyped-def]  # Numba compares the signatures
        if isinstance(left, _LanesType) or isinstance(right, _LanesType):
            return lambda left, right: implementation(left, right)
        return None

    for operation in operations:
        overload(operation)(choose)


_register(_arithmetic("fadd", "add"), operator.add, operator.iadd)
_register(_arithmetic("fsub", "sub"), operator.sub, operator.isub)
_register(_arithmetic("fmul", "mul"), operator.mul, operator.imul)
_register(_arithmetic("fdiv", ""), operator.truediv)
_register(_arithmetic("", "and_"), operator.and_)
_register(_arithmetic("", "or_"), operator.or_)
_register(_arithmetic("", "ashr"), operator.rshift)
_register(_elementwise(_shift_left), operator.lshift)
_register(_comparison("<"), operator.lt)
_register(_comparison("<="), operator.le)
_register(_comparison(">"), operator.gt)


def _llvm_function(name: str, lanes: _LanesType) -> Any:
    """An LLVM intrinsic, for lanes of that type or for one such number."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        operand = values[0].type
        width = f"v{WIDTH}" if signature.return_type == lanes else ""
        full_name = f"llvm.{name}.{width}{'f' if lanes == _FLOATS else 'i'}64"
        shape = ir.FunctionType(operand, [operand])
        return builder.call(
            cgutils.get_or_insert_function(builder.module, shape, full_name), values
        )

    def typer(_: Any, value: Any) -> Any:
        result = lanes if value == lanes else lanes.dtype
        return result(result), generate

    return _intrinsic(typer)


sqrt = _llvm_function("sqrt", _FLOATS)
count_bits = _llvm_function("ctpop", _INTS)
_absolute = _llvm_function("fabs", _FLOATS)
overload(abs)(lambda value: (lambda value: _absolute(value)) if value == _FLOATS else None)


@_intrinsic
def full(_: Any, scalar: Any) -> Any:
    """The same scalar in every lane."""
    result = _common_type(scalar)

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return _convert(context, builder, values[0], scalar, result)

    return result(scalar), generate


@_intrinsic
def where(_: Any, condition: Any, if_true: Any, if_false: Any) -> Any:
    """Choose lane by lane."""
    result = _common_type(if_true, if_false)

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        first = _convert(context, builder, values[1], if_true, result)
        second = _convert(context, builder, values[2], if_false, result)
        return builder.select(values[0], first, second)

    return result(condition, if_true, if_false), generate


def _row_pointer(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, values[0]).data
    element = context.get_data_type(signature.args[0].dtype)
    row = context.cast(builder, values[1], signature.args[1], types.intp)
    return builder.gep(builder.bitcast(data, ir.VectorType(element, WIDTH).as_pointer()), [row])


def _widen(builder: Any, vector: Any, dtype: Any) -> Any:
    if isinstance(dtype, types.Float) or dtype.bitwidth == 64:
        return vector
    return (builder.sext if dtype.signed else builder.zext)(vector, _VECTORS[_INTS])


@_intrinsic
def load(_: Any, array: Any, row: Any) -> Any:
    """A row of a C-ordered (rows, WIDTH) array of float64 or of integers.

    A vector holds one number for all lanes.
    """

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        if array.ndim == 1:
            data = context.make_array(array)(context, builder, values[0]).data
            scalar = builder.load(builder.gep(data, [values[1]]))
            return _convert(context, builder, scalar, array.dtype, signature.return_type)
        vector = builder.load(_row_pointer(context, builder, signature, values), align=1)
        return _widen(builder, vector, array.dtype)

    return _common_type(array)(array, row), generate


@_intrinsic
def store(_: Any, array: Any, row: Any, value: Any) -> Any:
    """Write lanes to a row of a C-ordered (rows, WIDTH) array of float64 or of integers."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
        pointer = _row_pointer(context, builder, signature, values)
        narrow = ir.VectorType(context.get_data_type(array.dtype), WIDTH)
        stored = values[2] if array.dtype.bitwidth == 64 else builder.trunc(values[2], narrow)
        builder.store(stored, pointer, align=1)

    return types.none(array, row, value), generate


@_intrinsic
def take(_: Any, array: Any, positions: Any) -> Any:
    """``array.flat[positions]`` of a C-ordered array, with a position for each lane.

    It is much faster if the positions come straight from `load`, so hot loops store them first.
    """

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        data = context.make_array(array)(context, builder, values[0]).data
        vector = ir.VectorType(context.get_data_type(array.dtype), WIDTH)(ir.Undefined)
        for lane in map(ir.IntType(32), range(WIDTH)):
            address = builder.gep(data, [builder.extract_element(values[1], lane)])
            vector = builder.insert_element(vector, builder.load(address), lane)
        return _widen(builder, vector, array.dtype)

    return _common_type(array)(array, positions), generate


@_intrinsic
def load_run(_: Any, array: Any, block: Any) -> Any:
    """Elements ``WIDTH * block`` and on of a vector of floats, one in each lane."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_row_pointer(context, builder, signature, values), align=1)

    return _FLOATS(array, block), generate


@_intrinsic
def take_run(_: Any, array: Any, positions: Any, block: Any) -> Any:
    """`take` of floats, at such a run of a vector of unsigned positions."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        data = context.make_array(array)(context, builder, values[0]).data
        places = context.make_array(positions)(context, builder, values[1]).data
        start, vector = (
            builder.mul(values[2], values[2].type(WIDTH)),
            _VECTORS[_FLOATS](ir.Undefined),
        )
        for lane in range(WIDTH):
            place = builder.load(builder.gep(places, [builder.add(start, start.type(lane))]))
            value = builder.load(builder.gep(data, [builder.zext(place, start.type)]))
            vector = builder.insert_element(vector, value, ir.IntType(32)(lane))
        return vector

    return _FLOATS(array, positions, types.intp), generate


@_intrinsic
def _lane(_: Any, values: Any, lane: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.extract_element(*arguments)

    return values.dtype(values, types.intp), generate


@_intrinsic
def total(_: Any, values: Any) -> Any:
    """The sum of the lanes, by halves."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        vector, width = arguments[0], WIDTH
        while width := width // 2:
            halves = (range(width), range(width, 2 * width))
            masks = [ir.VectorType(ir.IntType(32), width)(list(half)) for half in halves]
            vector = builder.fadd(*(builder.shuffle_vector(vector, vector, own) for own in masks))
        return builder.extract_element(vector, ir.IntType(32)(0))

    return types.float64(values), generate


@_intrinsic
def keep_scalar(_: Any) -> Any:
    """In a loop of table look-ups, this stops LLVM from using SIMD gathers, which are slower."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        builder.asm(ir.FunctionType(ir.VoidType(), []), "", "", [], side_effect=True)

    return types.none(), generate


@_intrinsic
def add_row(_: Any, array: Any, row: Any, steps: Any, step: Any) -> Any:
    """``array[row] += steps[step]``, where a row is a run of 2 WIDTH 16-bit numbers."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
        pointer = ir.VectorType(ir.IntType(16), 2 * WIDTH).as_pointer()
        target, source = (
            builder.gep(
                builder.bitcast(context.make_array(kind)(context, builder, own).data, pointer), [at]
            )
            for kind, own, at in ((array, *values[:2]), (steps, *values[2:]))
        )
        builder.store(
            builder.add(builder.load(target, align=2), builder.load(source, align=2)),
            target,
            align=2,
        )

    return types.none(array, types.intp, steps, types.intp), generate


@kernel
def aligned(size: int) -> Floats:
    """An unfilled vector that starts on a cache line."""
    memory = np.empty(size + 8)
    start = (8 - np.int64(memory.ctypes.data) // 8 % 8) % 8
    return memory[start : start + size]


@kernel
def buffer(rows: int) -> Floats:
    """An unfilled (rows, WIDTH) array whose rows start on a cache line."""
    return aligned(rows * WIDTH).reshape((rows, WIDTH))


@inner_kernel
def spread(orders: Ints, first: int, out: Ints) -> None:
    """Put ``orders[first + lane]`` into each lane of ``out``; the last order fills spare lanes."""
    for lane in range(WIDTH):
        order = orders[min(first + lane, len(orders) - 1)]
        for i in range(len(order)):
            out[i, lane] = order[i]


@inner_kernel
def collect(values: Lanes, first: int, out: Floats) -> None:
    """The reverse of `spread`, for one result in each lane."""
    for lane in range(min(WIDTH, len(out) - first)):
        out[first + lane] = _lane(values, lane)
