"""What Numba must know about `lanes`: their type, its conversions and its operators."""

import itertools
import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba.core import types
from numba.extending import lower_builtin, models, register_model, type_callable


class LanesType(types.Type):
    def __init__(self, dtype: Any, width: int) -> None:
        self.dtype, self.width = dtype, width
        self.is_float, self.is_truth = dtype == types.float64, dtype == types.boolean
        self.bits = int(getattr(dtype, "bitwidth", 1))
        super().__init__(f"Lanes({dtype}, {width})")


def vector_type(lanes: LanesType) -> Any:
    return ir.VectorType(ir.DoubleType() if lanes.is_float else ir.IntType(lanes.bits), lanes.width)


register_model(LanesType)(
    lambda manager, lanes: models.PrimitiveModel(manager, lanes, vector_type(lanes))
)


def holding(scalar: Any, width: int) -> LanesType:
    """Lanes of the fewest bits that hold such numbers. Lanes are signed."""
    if hasattr(scalar, "signed"):
        bits = scalar.bitwidth * (1 if scalar.signed else 2)
        return LanesType(types.Integer.from_bitwidth(min(64, bits)), width)
    return LanesType(types.float64 if isinstance(scalar, types.Float) else types.boolean, width)


def common_type(*operands: Any) -> LanesType:
    ours = [own for own in operands if isinstance(own, LanesType)]
    (width,) = {own.width for own in ours}
    every = [holding(getattr(own, "dtype", own), width) for own in operands]
    floats, numbers = (
        [own for own in every if own.is_float],
        [own for own in ours if not own.is_truth],
    )
    return max(floats or numbers or every, key=lambda own: own.bits)


def convert(context: Any, builder: Any, value: Any, source: Any, target: LanesType) -> Any:
    """Turn a scalar, or other lanes, into lanes of the target type."""
    vector = vector_type(target)
    if not isinstance(source, LanesType):
        scalar = context.cast(builder, value, source, target.dtype)
        first = builder.insert_element(vector(ir.Undefined), scalar, ir.IntType(32)(0))
        zeros = ir.VectorType(ir.IntType(32), target.width)(None)
        return builder.shuffle_vector(first, first, zeros)
    if source == target:
        return value
    if target.is_float:
        return (builder.uitofp if source.is_truth else builder.sitofp)(value, vector)
    if source.bits > target.bits:
        return builder.trunc(value, vector)
    return (builder.zext if source.is_truth else builder.sext)(value, vector)


def _register(emit: Callable[..., Any], *operations: Any, compares: bool = False) -> None:
    """Give lanes an operator, from ``emit(builder, floating, left, right)``."""

    def typer(left: Any, right: Any) -> LanesType | None:
        if not isinstance(left, LanesType) and not isinstance(right, LanesType):
            return None
        common = common_type(left, right)
        return LanesType(types.boolean, common.width) if compares else common

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        common, pairs = common_type(*signature.args), zip(values, signature.args, strict=True)
        operands = [convert(context, builder, value, kind, common) for value, kind in pairs]
        return emit(builder, common.is_float, *operands)

    for operation in operations:
        type_callable(operation)(lambda _: typer)
        for kinds in itertools.product((LanesType, types.Number), repeat=2):
            if LanesType in kinds:
                lower_builtin(operation, *kinds)(generate)


def _arithmetic(for_floats: str, for_integers: str) -> Any:
    def emit(builder: Any, floating: bool, left: Any, right: Any) -> Any:
        if floating:
            return getattr(builder, for_floats)(left, right, flags=["contract"])
        return getattr(builder, for_integers)(left, right)

    return emit


def _comparison(symbol: str) -> Any:
    def emit(builder: Any, floating: bool, left: Any, right: Any) -> Any:
        return (builder.fcmp_ordered if floating else builder.icmp_signed)(symbol, left, right)

    return emit


_register(_arithmetic("fadd", "add"), operator.add, operator.iadd)
_register(_arithmetic("fsub", "sub"), operator.sub, operator.isub)
_register(_arithmetic("fmul", "mul"), operator.mul, operator.imul)
_register(_arithmetic("fdiv", ""), operator.truediv)
_register(_arithmetic("", "and_"), operator.and_)
_register(_arithmetic("", "or_"), operator.or_)
_register(_arithmetic("", "xor"), operator.xor)
_register(_arithmetic("", "lshr"), operator.rshift)
_register(_comparison("<"), operator.lt, compares=True)
_register(_comparison("<="), operator.le, compares=True)
_register(_comparison(">"), operator.gt, compares=True)
