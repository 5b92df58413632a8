"""Prints the rows of ConstrainedOptimaTests: optima from CVXOPT's interior-point solver, which shares nothing with the trainers.

Usage: python3 constrained_optima.py PATH_OF_heart_scale. It needs Debian's python3-cvxopt and python3-numpy.
"""

import math
import sys

import numpy as np
from cvxopt import matrix, solvers

INF = math.inf
WIDTH = 13

# For each feature number: the minimum, the maximum and the penalty factor.
RULES = {
    "non-negative": {j: (0, INF, 1) for j in range(1, WIDTH + 1)},
    "boxes": {2: (-0.125, 0.125, 1), 3: (-1, 0.25, 1), 8: (0, INF, 1), 12: (-INF, 0.5, 1), 13: (-INF, 0, 1), 10: (-1e6, 1e6, 1)},
    "factors": {1: (-INF, INF, 0), 6: (-INF, INF, 0), 3: (-INF, INF, 5), 12: (-INF, INF, INF), 9: (-INF, INF, 0.25)},
    "mixed": {1: (0, INF, 0), 5: (-0.25, 0.25, 0), 12: (0, 0.5, 3), 13: (-INF, INF, INF), 8: (-0.125, 0, 1)},
}


def read(path: str) -> tuple[np.ndarray, np.ndarray]:
    with open(path, encoding="ascii") as file:
        lines = [line.split() for line in file]
    features = np.zeros((len(lines), WIDTH), dtype=np.float32)
    for i, line in enumerate(lines):
        for pair in line[1:]:
            number, value = pair.split(":")
            features[i, int(number) - 1] = float(value)
    return features.astype(float), np.array([float(line[0]) for line in lines])


def optimum(x: np.ndarray, y: np.ndarray, rules: dict[int, tuple[float, float, float]], l1: float, l2: float, squared: bool, bias: bool) -> float:
    """The variables are the weights, their sizes, the bias and the slacks."""
    rows = len(y)
    size = 2 * WIDTH + 1 + rows
    unit = np.eye(size)
    slacks = slice(2 * WIDTH + 1, size)
    quadratic, linear = np.zeros(size), np.zeros(size)
    (quadratic if squared else linear)[slacks] = (2 if squared else 1) / rows
    below = [(-unit[slacks][i], 0.0) for i in range(rows)]
    for i in range(rows):
        margin = np.concatenate([y[i] * x[i], np.zeros(WIDTH), [y[i] * bias], np.zeros(rows)])
        below.append((-margin - unit[slacks][i], -1.0))
    below += [(unit[2 * WIDTH], 100.0), (-unit[2 * WIDTH], 100.0)]
    for j in range(WIDTH):
        low, high, factor = rules.get(j + 1, (-INF, INF, 1))
        if factor == INF:
            low, high, factor = 0, 0, 1
        quadratic[j] = l2 * factor + (1e-6 * (x[:, j].var() if bias else (x[:, j] ** 2).mean()) if factor == 0 else 0)
        linear[WIDTH + j] = l1 * factor
        below += [(unit[j] - unit[WIDTH + j], 0.0), (-unit[j] - unit[WIDTH + j], 0.0), (unit[WIDTH + j], 100.0)]
        below += [(unit[j], min(high, 100) + 1e-12), (-unit[j], -max(low, -100) + 1e-12)]
    options = {"show_progress": False, "abstol": 1e-10, "reltol": 1e-10}
    constraints = matrix(np.array([row for row, _ in below])), matrix(np.array([limit for _, limit in below]))
    solution = solvers.qp(matrix(np.diag(quadratic)), matrix(linear), *constraints, options=options)
    assert abs(solution["primal objective"] - solution["dual objective"]) < 1e-7
    return float(solution["primal objective"])


def main() -> None:
    x, y = read(sys.argv[1])
    for name, rules in RULES.items():
        for l1, l2, bias in [(0.015625, 0, True), (0, 0.03125, True), (0.0078125, 0.0078125, False)]:
            hinge, squared = (optimum(x, y, rules, l1, l2, loss, bias) for loss in (False, True))
            print(f'    [InlineData("{name}", {l1}f, {l2}f, {str(bias).lower()}, {hinge:.9f}, {squared:.9f})]')


if __name__ == "__main__":
    main()
