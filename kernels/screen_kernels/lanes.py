"""Sixteen numbers at a time, for the branchy code that LLVM cannot vectorise by itself.

These are LLVM's portable vectors, so they compile for any processor. Arithmetic takes lanes or a scalar on either
side. A comparison gives an integer with one bit a lane. Offsets count elements of a contiguous array of any shape.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from screen_kernels.compiler import helper

WIDTH = 16
LINE_BYTES = 64

_INT32, _INT64 = ir.IntType(32), ir.IntType(64)
_FLAGS = ir.VectorType(ir.IntType(1), WIDTH)


class Lanes(types.Type):
    def __init__(self, element: Any) -> None:
        self.element = element
        super().__init__(f"Lanes({element})")


@register_model(Lanes)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, lanes: Lanes) -> None:
        super().__init__(manager, lanes, ir.VectorType(manager.lookup(lanes.element).get_value_type(), WIDTH))


def call_llvm(builder: Any, name: str, returns: Any, arguments: list[Any], typed_by: Any, suffix: str = "") -> Any:
    """Call an LLVM intrinsic, whose full name spells out the type that it works on."""
    spelled = (
        f"v{WIDTH}{typed_by.element.intrinsic_name}" if isinstance(typed_by, ir.VectorType) else typed_by.intrinsic_name
    )
    kind = ir.FunctionType(returns, [argument.type for argument in arguments])
    function = cgutils.get_or_insert_function(builder.module, kind, f"llvm.{name}.{spelled}{suffix}")
    return builder.call(function, arguments)


def _shuffle(builder: Any, first: Any, second: Any, order: list[int]) -> Any:
    return builder.shuffle_vector(first, second, ir.Constant(ir.VectorType(_INT32, WIDTH), order))


def spread(context: Any, builder: Any, value: Any, kind: Any, lanes: Lanes) -> Any:
    if isinstance(kind, Lanes):
        return value
    blank = ir.Constant(context.get_value_type(lanes), ir.Undefined)
    first = builder.insert_element(blank, context.cast(builder, value, kind, lanes.element), _INT32(0))
    return _shuffle(builder, first, blank, [0] * WIDTH)


def _lanes_among(*kinds: Any) -> Any:
    return next((kind for kind in kinds if isinstance(kind, Lanes)), None)


def _operands(context: Any, builder: Any, kinds: Any, values: Any) -> list[Any]:
    lanes = _lanes_among(*kinds)
    return [spread(context, builder, value, kind, lanes) for value, kind in zip(values, kinds, strict=True)]


def _flags(builder: Any, bits: Any) -> Any:
    return builder.bitcast(builder.trunc(bits, ir.IntType(WIDTH)), _FLAGS)


def _define(symbol: Any, emit: Callable[[Any, Any, Any], Any], returns: Any = None) -> None:
    @type_callable(symbol)
    def typing(context: Any) -> Any:
        return lambda left, right: _lanes_among(left, right) and (returns or _lanes_among(left, right))

    @lower_builtin(symbol, Lanes, Lanes)
    @lower_builtin(symbol, Lanes, types.Number)
    @lower_builtin(symbol, types.Number, Lanes)
    def lowering(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return emit(builder, *_operands(context, builder, signature.args, values))


def _comparison(sign: str) -> Callable[[Any, Any, Any], Any]:
    def emit(builder: Any, left: Any, right: Any) -> Any:
        compare = builder.icmp_signed if isinstance(left.type.element, ir.IntType) else builder.fcmp_ordered
        return builder.zext(builder.bitcast(compare(sign, left, right), ir.IntType(WIDTH)), _INT64)

    return emit


_define(operator.add, ir.IRBuilder.fadd)
_define(operator.sub, ir.IRBuilder.fsub)
_define(operator.mul, ir.IRBuilder.fmul)
_define(operator.truediv, ir.IRBuilder.fdiv)
_define(operator.lt, _comparison("<"), types.int64)
_define(operator.le, _comparison("<="), types.int64)
_define(operator.eq, _comparison("=="), types.int64)


def address(context: Any, builder: Any, kind: Any, array: Any, offset: Any) -> Any:
    element = builder.gep(context.make_array(kind)(context, builder, array).data, [offset])
    return builder.bitcast(element, context.get_value_type(Lanes(kind.dtype)).as_pointer())


@intrinsic
def load(typing: Any, array: Any, offset: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(address(context, builder, array, *values), align=1)

    return Lanes(array.dtype)(array, types.int64), emit


@intrinsic
def store(typing: Any, array: Any, offset: Any, lanes: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
        builder.store(values[2], address(context, builder, array, *values[:2]), align=1)

    return types.void(array, types.int64, lanes), emit


@intrinsic
def store_past_cache(typing: Any, array: Any, offset: Any, lanes: Any) -> Any:
    """Write straight to memory, which spares reading it first. The address must be a multiple of LINE_BYTES."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
        stored = builder.store(values[2], address(context, builder, array, *values[:2]), align=LINE_BYTES)
        stored.set_metadata("nontemporal", builder.module.add_metadata([_INT32(1)]))

    return types.void(array, types.int64, lanes), emit


@intrinsic
def finish_stores(typing: Any) -> Any:
    """Make what went past the cache visible to other threads."""
    return types.void(), lambda context, builder, _, values: builder.fence("seq_cst") and None


def _packing_table(module: Any) -> Any:
    """For each choice among eight lanes, the chosen ones in order."""
    if "packing" not in module.globals:
        orders = [sorted(range(8), key=lambda lane: not bits >> lane & 1) for bits in range(256)]
        cgutils.global_constant(module, "packing", cgutils.make_bytearray(b"".join(map(bytes, orders))))
    return module.globals["packing"].bitcast(ir.VectorType(ir.IntType(8), 8).as_pointer())


@intrinsic
def store_some(typing: Any, array: Any, offset: Any, lanes: Any, bits: Any) -> Any:
    """Store the chosen lanes side by side. The rest of WIDTH places may be overwritten: masked stores can be slow."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
        vector, chosen = values[2:]
        start = builder.gep(context.make_array(array)(context, builder, values[0]).data, [values[1]])
        features = context.codegen().magic_tuple()[2] if context.get_abi_sizeof(vector.type.element) == 4 else ""

        def put(piece: Any, lane: int) -> None:
            before = builder.ctpop(builder.and_(chosen, _INT64((1 << lane) - 1)))
            builder.store(piece, builder.bitcast(builder.gep(start, [before]), piece.type.as_pointer()), align=1)

        if "+avx512f" in features:
            operands = [vector, _flags(builder, chosen), ir.Constant(vector.type, ir.Undefined)]
            put(call_llvm(builder, "experimental.vector.compress", vector.type, operands, vector.type), 0)
        elif "+avx2" in features:
            half = ir.VectorType(_INT32, 8)
            permute = cgutils.get_or_insert_function(
                builder.module, ir.FunctionType(half, [half, half]), "llvm.x86.avx2.permd"
            )
            for lane in (0, 8):
                choice = builder.and_(builder.lshr(chosen, _INT64(lane)), _INT64(255))
                order = builder.load(builder.gep(_packing_table(builder.module), [choice]), align=1)
                eight = builder.shuffle_vector(vector, vector, ir.Constant(half, list(range(lane, lane + 8))))
                put(builder.call(permute, [builder.bitcast(eight, half), builder.zext(order, half)]), lane)
        else:
            # LLVM's own substitute for those instructions can crash, so here is one without branches.
            for lane in range(WIDTH):
                put(builder.extract_element(vector, _INT32(lane)), lane)

    return types.void(array, types.int64, lanes, types.int64), emit


@intrinsic
def select(typing: Any, bits: Any, chosen: Any, other: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.select(_flags(builder, values[0]), *_operands(context, builder, (chosen, other), values[1:]))

    return _lanes_among(chosen, other)(types.int64, chosen, other), emit


def _chooser(sign: str) -> Any:
    def choose(typing: Any, left: Any, right: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            first, second = _operands(context, builder, signature.args, values)
            return builder.select(builder.fcmp_ordered(sign, first, second), first, second)

        return _lanes_among(left, right)(left, right), emit

    return intrinsic(choose)


# Each gives its second argument where either is NaN.
lower, higher = _chooser("<"), _chooser(">")


@intrinsic
def shifted(typing: Any, lanes: Any, first: Any) -> Any:
    """Each value one lane higher, behind a new first one."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        old, new = _operands(context, builder, signature.args, values)
        return _shuffle(builder, new, old, list(range(WIDTH - 1, 2 * WIDTH - 1)))

    return lanes(lanes, first), emit


@intrinsic
def lane_of(typing: Any, lanes: Any, place: Any) -> Any:
    return lanes.element(lanes, types.int64), lambda context, builder, _, values: builder.extract_element(*values)


@intrinsic
def least(typing: Any, lanes: Any) -> Any:
    """The lowest of lanes that hold no NaN."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        vector = values[0]
        for step in (8, 4, 2, 1):
            other = _shuffle(builder, vector, vector, [lane ^ step for lane in range(WIDTH)])
            vector = builder.select(builder.fcmp_ordered("<", vector, other), vector, other)
        return builder.extract_element(vector, _INT32(0))

    return lanes.element(lanes), emit


@intrinsic
def first_bit(typing: Any, bits: Any) -> Any:
    return types.int64(types.int64), lambda context, builder, _, values: builder.cttz(values[0], cgutils.true_bit)


@intrinsic
def bit_count(typing: Any, bits: Any) -> Any:
    return types.int64(types.int64), lambda context, builder, _, values: builder.ctpop(values[0])


@helper
def leading_bits(count: int) -> int:
    return (1 << min(count, WIDTH)) - 1
