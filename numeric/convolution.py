"""Convolution and moving sums that keep the relative accuracy of far tails.

At b/h = 1e9 the optimum sits where the tail probability is 1e-9, so an error of 1e-16 times the
largest entry, which a plain FFT or a difference of cumulative sums leaves, is too much.
"""

from functools import cache

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

BLOCKS = 48  # a block of a bell-shaped kernel is then about half a standard deviation
DIRECT = 16 * BLOCKS  # a shorter kernel is applied term by term, and may have any shape


def convolve(a: Array, b: Array) -> Array:
    """The full convolution: term by term when that is cheap, otherwise by blocks."""
    if len(a) < len(b):
        a, b = b, a
    if len(b) < DIRECT:
        return np.correlate(a, b[::-1], "full")  # np.convolve, less the cost of its checks
    return _by_blocks(a, b)


def _by_blocks(a: Array, kernel: Array) -> Array:
    """Overlap-add with both arrays cut into short blocks.

    The rounding error of a block's FFT is relative to that block alone, so each result is
    accurate beside its neighbours, however small they are beside the peak.
    """
    size = 1 << (len(kernel) // BLOCKS).bit_length() - 1

    def spectra(values: Array) -> NDArray[np.complex128]:
        return np.fft.rfft(_rows(values, size), 2 * size)

    parts = spectra(kernel)
    result = np.zeros(len(a) + len(kernel) + 3 * size)
    chunk = size * max(BLOCKS, 2**15 // size)  # keeps the products in the processor's cache
    for start in range(0, len(a), chunk):
        blocks = spectra(a[start : start + chunk])
        total = np.zeros((len(blocks) + len(parts) - 1, size + 1), np.complex128)
        for shift, part in enumerate(parts):
            total[shift : shift + len(blocks)] += blocks * part
        pieces = np.fft.irfft(total)
        stop = start + len(total) * size
        result[start:stop] += pieces[:, :size].ravel()
        result[start + size : stop + size] += pieces[:, size:].ravel()
    return result[: len(a) + len(kernel) - 1]


def moving_mean(values: Array, count: int, step: int) -> Array:
    """The full convolution with `count` weights of 1/count, `step` apart, in linear time.

    Cut into groups of `count` terms, each window is the end of one group plus the start of the
    next. Nothing is subtracted.
    """
    reach = (count - 1) * step
    if reach < 128:
        return np.correlate(values, _comb(count, step), "full")
    if step == 1 and len(values) < count:  # most windows then hold all the values
        heads, tails = values.cumsum() / count, values[:0:-1].cumsum()[::-1] / count
        means = np.full(len(values) + reach, heads[-1])
        means[: len(values)], means[count:] = heads, tails
        return means
    groups = _rows(values, count * step).reshape(-1, count, step)
    sums = np.zeros((len(groups) + 1, count, step))
    np.cumsum(groups, axis=1, out=sums[:-1])
    sums[1:, :-1] += np.cumsum(groups[:, :0:-1], axis=1)[:, ::-1]
    return sums.ravel()[: len(values) + reach] / count


@cache
def _comb(count: int, step: int) -> Array:
    comb = np.zeros((count - 1) * step + 1)
    comb[::step] = 1 / count
    return comb


def _rows(values: Array, width: int) -> Array:
    """`values` in rows of `width`, the last one filled up with zeros."""
    rows = np.zeros((-(-len(values) // width), width))
    rows.ravel()[: len(values)] = values
    return rows
