"""The movements that some linear constraints leave free."""

from typing import Any

import numpy as np
from scipy import sparse

from shellcap.arrays import Floats, Ints

ROUND_OFF = 1e-10
"""A term that cancels to this share of its equation's largest is zero."""
Terms = dict[int, float]


def null_space(equations: Any, sizes: Floats, ranks: Floats) -> tuple[Any, Ints]:
    """T, such that the x = T y are all that satisfy some equations, and the entries of x that y holds.

    Args:
        equations: A sparse matrix, whose rows may depend on each other.
        sizes: The natural size of each entry of x.
        ranks: An entry of lower rank is kept in preference to another.
    """
    rows, solved = sparse.csr_array(equations @ sparse.diags_array(sizes)), dict[int, Terms]()
    columns, values, preference = rows.indices.tolist(), rows.data.tolist(), ranks.tolist()

    def substituted(terms: Terms) -> Terms:
        if not (stale := [key for key in terms if key in solved]):
            return terms
        least = ROUND_OFF * max(map(abs, terms.values()))
        for key in stale:
            factor, solved[key] = terms.pop(key), substituted(solved[key])
            for other, value in solved[key].items():
                terms[other] = terms.get(other, 0.0) + factor * value
        return {key: value for key, value in terms.items() if abs(value) > least}

    for start, end, least in zip(
        rows.indptr[:-1].tolist(), rows.indptr[1:].tolist(), _floors(equations, sizes), strict=True
    ):
        given = {
            key: value
            for key, value in zip(columns[start:end], values[start:end], strict=True)
            if abs(value) > least
        }
        if terms := substituted(given):
            pivot = max(terms, key=lambda key: (abs(terms[key]) * preference[key], key))
            factor = -terms.pop(pivot)
            solved[pivot] = {key: value / factor for key, value in terms.items()}
    kept = np.setdiff1d(np.arange(len(sizes)), list(solved))
    tied = [
        (key, other, value) for key in list(solved) for other, value in substituted(dict(solved[key])).items()
    ]
    row, column, weight = np.array(tied).reshape(-1, 3).T
    row, column = (np.append(kept, each.astype(int)) for each in (row, column))
    weight = np.append(np.ones(len(kept)), weight) * sizes[row] / sizes[column]
    return sparse.csr_array((weight, (row, np.searchsorted(kept, column))), (len(sizes), len(kept))), kept


def _floors(equations: Any, sizes: Floats) -> list[float]:
    """Under this, a term is round-off. No equation is written in smaller units than the least entry's."""
    largest = abs(sparse.csr_array(equations @ sparse.diags_array(sizes))).max(axis=1).toarray().ravel()
    return (ROUND_OFF * np.maximum(largest, sizes.min())).tolist()
