"""Elementary functions as polynomials, because calls to the C library keep a loop from vectorising."""

import math
from typing import Any

import numpy as np
from llvmlite import ir
from numba.extending import intrinsic

from screen_kernels.arithmetic import Ends, unary
from screen_kernels.compiler import helper
from screen_kernels.lanes import call_llvm

# Chebyshev fits of arccos(x)/√(1 − x) on [0, 1] in degrees, from the highest power down, by float width.
# They are good to 2e-5° and 1e-13°.
_ARCCOS = {
    32: (
        *(0.17028955305270527, -0.7504205109690858, 1.6607658404799979, -2.853961319004776),
        *(5.097547040508575, -12.295716820157613, 90.0),
    ),
    64: (
        *(0.0003881891397774885, -0.003929701038360711, 0.01882977202923634, -0.05730279257871562),
        *(0.1259967790465016, -0.21738520221549726, 0.314629582291871, -0.4058990336559573),
        *(0.4924978033098814, -0.5855737675820823, 0.699923057414612, -0.8529167367073968),
        *(1.0698442845745149, -1.3965461866277724, 1.9297955785751753, -2.910213902206185),
        *(5.10211024345226, -12.29577951308231, 90.0),
    ),
}
_EXP = {bits: tuple(1 / math.factorial(n) for n in range(degree, -1, -1)) for bits, degree in ((32, 7), (64, 13))}


def _horner(builder: Any, coefficients: tuple[float, ...], x: Any) -> Any:
    total = x.type(coefficients[0])
    for coefficient in coefficients[1:]:
        total = call_llvm(builder, "fmuladd", x.type, [total, x, x.type(coefficient)], x.type)
    return total


@intrinsic
def _arccos_factor(typing: Any, x: Any) -> Any:
    return x(x), lambda context, builder, _, values: _horner(builder, _ARCCOS[x.bitwidth], values[0])


@helper
def angle(cosine: Any) -> Any:
    """Degrees from a cosine clipped to [−1, 1]. NaN stays NaN."""
    one = np.float32(1)
    size = one if abs(cosine) > one else abs(cosine)
    acute = np.sqrt(one - size) * _arccos_factor(size)
    return np.float32(180) - acute if cosine < 0 else acute


def _decayed(builder: Any, x: Any) -> Any:
    real, wide = x.type, isinstance(x.type, ir.VectorType)
    bits = 32 if isinstance(real.element if wide else real, ir.FloatType) else 64
    whole, layout = ir.VectorType(ir.IntType(bits), real.count) if wide else ir.IntType(bits), np.finfo(f"float{bits}")
    capped = builder.select(builder.fcmp_ordered(">", x, real(80)), real(80), x)
    # Adding this rounds to a whole number, which lands in the low bits with the exponent's bias on top.
    rounder = real(1.5 * 2.0**layout.nmant + layout.maxexp - 1)
    rounded = builder.fadd(builder.fmul(capped, real(-1 / math.log(2))), rounder)
    rest = builder.fsub(builder.fmul(builder.fsub(rounded, rounder), real(-math.log(2))), capped)
    power_of_two = builder.bitcast(builder.shl(builder.bitcast(rounded, whole), whole(int(layout.nmant))), real)
    return builder.fmul(_horner(builder, _EXP[bits], rest), power_of_two)


def _decayed_interval(builder: Any, x: Ends) -> Ends:
    # The polynomial is monotonic only to its last few bits.
    low, high = _decayed(builder, x[1]), _decayed(builder, x[0])
    return builder.fmul(low, low.type(1 - 1e-5)), builder.fmul(high, high.type(1 + 1e-5))


# exp(−x) for x ≥ 0, levelling off at exp(−80). NaN stays NaN.
decay = unary(_decayed, _decayed_interval)
