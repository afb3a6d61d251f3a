"""
Watershed from markers
======================

Each marker floods an image from below, until the floods meet. The labels are those of
``skimage.segmentation.watershed``, which does more: diagonal neighbours, compact basins, watershed lines.
Only where two markers lie at the very same level may a tie fall the other way.

The heap is an ``IndexHeap`` of flat indices. With ``ties="added"`` a plateau floods in order of arrival, so
it is shared evenly between its basins.
"""

from typing import Any

import numpy as np
from numba import njit
from numpy.typing import ArrayLike, NDArray

from padovan import IndexHeap

Array = NDArray[Any]
UNCLAIMED, NO_DATA = 0, -1


@njit
def _flood(image: Array, labels: Array, offsets: Array) -> None:
    height, label = image.ravel(), labels.ravel()
    shore = IndexHeap(image.size, ties="added")
    for marker in np.flatnonzero(label > 0):
        shore.push(marker, height[marker])
    while shore:
        cell, level = shore.pop()
        shore.prefetch(image, labels)
        for offset in offsets:
            if label[cell + offset] == UNCLAIMED:
                label[cell + offset] = label[cell]
                shore.push(cell + offset, max(level, height[cell + offset]))


def watershed(image: ArrayLike, markers: ArrayLike) -> Array:
    """Markers are positive integers, and 0 elsewhere. A pixel that is NaN or masked keeps the label 0."""
    image, markers = np.ma.asarray(image, float, order="C").filled(np.nan), np.ma.filled(markers, 0)
    if markers.shape != image.shape or markers.dtype.kind not in "iu":
        raise ValueError("the markers must be integers, in the shape of the image")
    if not 0 <= markers.min() <= markers.max() < 2**31:
        raise ValueError("a marker is negative, or too large for an int32")
    # No data all around spares the loop every test for the edge.
    labels = np.pad(np.ascontiguousarray(markers, np.int32), 1)
    framed: Array = np.pad(image, 1, constant_values=np.nan)
    labels[np.isnan(framed)] = NO_DATA
    strides = np.array(framed.strides) // framed.itemsize
    _flood(framed, labels, np.concatenate([-strides, strides[::-1]]))
    return np.asarray(labels[(slice(1, -1),) * image.ndim].clip(min=0))


def main() -> None:
    import matplotlib.pyplot as plt

    centres = np.random.default_rng(0).integers((300, 400), size=(25, 2))
    rows, columns = np.indices((300, 400))
    image = np.min([np.hypot(rows - row, columns - column) for row, column in centres], axis=0)
    markers = np.zeros(image.shape, int)
    markers[tuple(centres.T)] = range(1, 26)
    labels = watershed(image + 6 * np.sin(rows / 9) * np.sin(columns / 11), markers)
    print(f"The largest of {labels.max()} basins has {np.bincount(labels.ravel()).max():,} pixels.")

    plt.imshow(labels, cmap="tab20b", interpolation="nearest")
    plt.scatter(centres[:, 1], centres[:, 0], color="white", s=12)
    plt.show()


if __name__ == "__main__":
    main()
