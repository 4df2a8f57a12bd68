import numpy as np
import pytest

from screen_kernels.compiler import helper
from screen_kernels.grids import loops
from screen_kernels.vector_math import angle, decay


@helper
def angle_of(solid, liquid):
    return angle(liquid[0])


@helper
def decay_of(solid, liquid):
    return decay(liquid[0])


def applied(pair, values):
    out = np.empty((1, len(values)), values.dtype)
    undefined = loops(pair).grid((values[:1],), (values,), out, True)
    return out[0], undefined


@pytest.mark.parametrize(("dtype", "tolerance"), [(np.float32, 5e-5), (np.float64, 2e-13)])
def test_angle_is_the_clipped_arccosine(dtype, tolerance):
    cosines = np.append(np.linspace(-1.5, 1.5, 30_001), [np.nan, 1, -1]).astype(dtype)
    found, undefined = applied(angle_of, cosines)
    np.testing.assert_allclose(
        found, np.degrees(np.arccos(np.clip(cosines.astype(float), -1, 1))), rtol=0, atol=tolerance
    )
    assert (undefined, found[-2], found[-1]) == (1, 0, 180)


@pytest.mark.parametrize(("dtype", "tolerance"), [(np.float32, 2e-6), (np.float64, 5e-15)])
def test_decay_is_the_exponential(dtype, tolerance):
    x = np.append(np.linspace(0, 20, 10_001), np.nan).astype(dtype)
    np.testing.assert_allclose(applied(decay_of, x)[0], np.exp(-x.astype(float)), rtol=tolerance)
    assert applied(decay_of, np.array([1e30], dtype))[0] < 1e-34
