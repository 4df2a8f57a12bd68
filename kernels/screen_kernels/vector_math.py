"""Elementary functions as polynomials, because calls to the C library keep a loop from vectorising."""

import math
from typing import Any

import numpy as np
from llvmlite import ir
from numba.extending import intrinsic

from screen_kernels.compiler import helper
from screen_kernels.lanes import call_llvm

# Chebyshev fits of arccos(x)/√(1 − x) in degrees, in powers of 2x − 1 from the highest down, by float width.
# They are good to 1.2e-5° and 1.2e-14°.
_ARCCOS = {
    32: (
        *(0.0019763964244054943, -0.007621595877866094, 0.027492416340187568, -0.1226758198496298),
        *(0.6319491729110526, -4.355459344070203, 84.8528137423857),
    ),
    64: (
        *(-3.3264067105355448e-09, 1.0868233976881432e-08, -2.072629979813444e-08, 6.902289967830224e-08),
        *(-2.5969229925055393e-07, 8.758915013533928e-07, -2.9553514589086504e-06, 1.0191888247061313e-05),
        *(-3.566904591826518e-05, 0.0001269703873682567, -0.0004620066780129386, 0.001729597085441995),
        *(-0.006727240960766175, 0.027619665494030613, -0.12313641432134474, 0.6319331040463309),
        *(-4.355401202827718, 84.8528137423857),
    ),
}
_EXP = {bits: tuple(1 / math.factorial(n) for n in range(degree, -1, -1)) for bits, degree in ((32, 7), (64, 13))}


def _horner(builder: Any, coefficients: tuple[float, ...], x: Any) -> Any:
    total = x.type(coefficients[0])
    for coefficient in coefficients[1:]:
        total = call_llvm(builder, "fmuladd", x.type, [total, x, x.type(coefficient)], x.type)
    return total


@intrinsic
def _arccos_factor(typing: Any, centred: Any) -> Any:
    return centred(centred), lambda context, builder, _, values: _horner(builder, _ARCCOS[centred.bitwidth], values[0])


@helper
def angle(cosine: Any) -> Any:
    """Degrees from a cosine clipped to [−1, 1]. NaN stays NaN."""
    one = np.float32(1)
    size = one if abs(cosine) > one else abs(cosine)
    acute = np.sqrt(one - size) * _arccos_factor(size + size - one)
    return np.float32(180) - acute if cosine < 0 else acute


@intrinsic
def decay(typing: Any, x: Any) -> Any:
    """exp(−x) for x ≥ 0, levelling off at exp(−80). NaN stays NaN."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        real, whole = values[0].type, ir.IntType(x.bitwidth)
        layout = np.finfo(f"float{x.bitwidth}")
        capped = builder.select(builder.fcmp_ordered(">", values[0], real(80)), real(80), values[0])
        # Adding this rounds to a whole number, which lands in the low bits with the exponent's bias on top.
        rounder = real(1.5 * 2.0**layout.nmant + layout.maxexp - 1)
        rounded = builder.fadd(builder.fmul(capped, real(-1 / math.log(2))), rounder)
        rest = builder.fsub(builder.fmul(builder.fsub(rounded, rounder), real(-math.log(2))), capped)
        power_of_two = builder.bitcast(builder.shl(builder.bitcast(rounded, whole), whole(int(layout.nmant))), real)
        return builder.fmul(_horner(builder, _EXP[x.bitwidth], rest), power_of_two)

    return x(x), emit
