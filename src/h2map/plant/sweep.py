"""The compiled pass over the hours that tests a plant and finds the constraints it violates.

Hydrogen is measured as the electricity that made it. The battery and store levels (b, h) that a
plant can reach by any hour form a polygon with four faces:

    b <= a0      alpha b + h <= a1      beta b + h <= a2      h <= a3

with alpha = 1 / charge efficiency and beta = discharge efficiency. docs/reference/solver.md derives
how the faces move. A plant `x` holds the size of each generator, five more variables and a 1.
A cut is a row `c` with `c @ x >= 0` for every feasible plant.
"""

import numpy as np
from numpy.typing import NDArray

from h2map.arrays import Floats
from h2map.compiled import compiled

Tape = NDArray[np.uint16]
#: Charge efficiency, discharge efficiency, and power per unit of energy.
Battery = tuple[float, float, float]

#: The places in a plant or a cut, counted from its end. The generators come before them.
INPUT, BATTERY, STORE, BATTERY_START, STORE_START, CONSTANT = range(-6, 0)
#: `series` has a row for each generator, then demand, then the generation of the plant on test.
DEMAND, GENERATION = -2, -1

# The bits of the tape: which bound lowered which face. Of two on one face, the later one won.
A3_S, A3_A2, A3_A1, A0_B, A0_A1, A0_A2, A2_A1, A2_A0, A1_A2 = (1 << bit for bit in range(9))


@compiled()
def generate(series: Floats, x: Floats) -> None:
    """Write what the generators of plant `x` can give to the last row of `series`."""
    generation = series[GENERATION]
    first, size = series[0], x[0]
    for hour in range(len(generation)):
        generation[hour] = size * first[hour]
    for source in range(1, len(x) + INPUT):
        profile, size = series[source], x[source]
        if size:
            for hour in range(len(generation)):
                generation[hour] += size * profile[hour]


@compiled(inline="always")
def _lower(face: float, bound: float, bits: int, bit: int) -> tuple[float, int]:
    lowers = bound < face
    return (bound if lowers else face), bits | (bit * lowers)


@compiled(error_model="numpy")
def _forward(
    series: Floats, battery: Battery, x: Floats, eps: float, tape: Tape
) -> tuple[float, float, float, float, int, float]:
    """Fill the tape. Return the last faces, and the hour and level of the lowest store."""
    charge, beta, rate = battery
    alpha, eta, per_beta = 1 / charge, charge * beta, 1 / beta
    generation, demand = series[GENERATION], series[DEMAND]
    e, b, s = x[INPUT], x[BATTERY], x[STORE]
    p = b * rate
    a0, a3 = x[BATTERY_START], x[STORE_START]
    a1, a2 = alpha * a0 + a3, beta * a0 + a3
    worst_hour, worst = 0, np.inf
    for hour in range(len(tape)):
        g, d = generation[hour], demand[hour]
        a0 += charge * min(p, g)
        a1 += min(g, e + p) - d
        a2 += min(g, eta * g + (1 - eta) * e, e + eta * p) - d
        a3 += min(e, g + p) - d
        a3, bits = _lower(a3, s, 0, A3_S)
        a3, bits = _lower(a3, a2, bits, A3_A2)
        a3, bits = _lower(a3, a1, bits, A3_A1)
        a0, bits = _lower(a0, b, bits, A0_B)
        if a3 >= -eps:
            a0, bits = _lower(a0, (a1 + eps) * charge, bits, A0_A1)
            a0, bits = _lower(a0, (a2 + eps) * per_beta, bits, A0_A2)
        elif a3 < worst:
            worst_hour, worst = hour, a3
        a2, bits = _lower(a2, eta * a1 + (1 - eta) * a3, bits, A2_A1)
        a2, bits = _lower(a2, beta * a0 + a3, bits, A2_A0)
        a1, bits = _lower(a1, a2 + (alpha - beta) * a0, bits, A1_A2)
        tape[hour] = bits
    return a0, a1, a2, a3, worst_hour, worst


@compiled(fastmath={"reassoc", "nsz"})
def _dot(weights: Floats, profile: Floats) -> float:
    total = 0.0
    for hour in range(len(weights)):
        total += weights[hour] * profile[hour]
    return total


@compiled(error_model="numpy")
def _backward(
    series: Floats, battery: Battery, x: Floats, tape: Tape, last: int, face: int, cut: Floats
) -> None:
    """Write to `cut` the linear piece that gave `face` its value in the hour `last`."""
    charge, beta, rate = battery
    alpha, eta = 1 / charge, charge * beta
    generation, demand = series[GENERATION], series[DEMAND]
    e, p = x[INPUT], x[BATTERY] * rate
    w0, w1, w2, w3 = 1.0 * (face == 0), 1.0 * (face == 1), 1.0 * (face == 2), 1.0 * (face == 3)
    on_e = on_p = on_b = on_s = constant = 0.0
    weights, first = np.empty(last + 1), 0  # of the generation in each hour
    for hour in range(last, -1, -1):
        bits = tape[hour]
        if w1 and bits & A1_A2:
            w0, w1, w2 = w0 + (alpha - beta) * w1, 0.0, w2 + w1
        if w2 and bits & A2_A0:
            w0, w2, w3 = w0 + beta * w2, 0.0, w3 + w2
        elif w2 and bits & A2_A1:
            w1, w2, w3 = w1 + eta * w2, 0.0, w3 + (1 - eta) * w2
        if w0 and bits & A0_A2:
            w0, w2 = 0.0, w2 + w0 / beta
        elif w0 and bits & A0_A1:
            w0, w1 = 0.0, w1 + w0 * charge
        elif w0 and bits & A0_B:
            w0, on_b = 0.0, on_b + w0
        if w3 and bits & A3_A1:
            w1, w3 = w1 + w3, 0.0
        elif w3 and bits & A3_A2:
            w2, w3 = w2 + w3, 0.0
        elif w3 and bits & A3_S:
            w3, on_s = 0.0, on_s + w3
        if w0 + w1 + w2 + w3 == 0:
            first = hour + 1
            break

        g = generation[hour]
        on_g = 0.0
        if w0:
            on_g += w0 * charge * (g < p)
            on_p += w0 * charge * (g >= p)
        if g <= e:
            on_g += w1 + w2
        elif g < e + p:
            on_g += w1 + eta * w2
            on_e += (1 - eta) * w2
        else:
            on_e += w1 + w2
            on_p += w1 + eta * w2
        if g + p < e:
            on_g += w3
            on_p += w3
        else:
            on_e += w3
        weights[hour] = on_g
        constant -= (w1 + w2 + w3) * demand[hour]
    for source in range(len(x) + INPUT):
        cut[source] = _dot(weights[first:], series[source, first : last + 1])
    cut[INPUT], cut[STORE] = on_e, on_s
    cut[BATTERY], cut[CONSTANT] = on_b + on_p * rate, constant
    cut[BATTERY_START], cut[STORE_START] = w0 + alpha * w1 + beta * w2, w1 + w2 + w3


@compiled(error_model="numpy")
def sweep(series: Floats, battery: Battery, x: Floats, eps: float, tape: Tape, cuts: Floats) -> int:
    """Write up to two cuts that plant `x` violates by more than `eps`, and return their number.

    No cut means that the plant is feasible.
    """
    generate(series, x)
    a0, a1, a2, a3, worst_hour, worst = _forward(series, battery, x, eps, tape)
    count = 0
    if worst < -eps:
        _backward(series, battery, x, tape, worst_hour, 3, cuts[count])
        count += 1
    on_b, on_h = (1.0, 1 / battery[0], battery[1], 0.0), (0.0, 1.0, 1.0, 1.0)
    last_face, deepest = -1, -eps
    for face, level in enumerate((a0, a1, a2, a3)):
        slack = level - on_b[face] * x[BATTERY_START] - on_h[face] * x[STORE_START]
        if slack < deepest:
            last_face, deepest = face, slack
    if last_face >= 0:
        _backward(series, battery, x, tape, len(tape) - 1, last_face, cuts[count])
        cuts[count, BATTERY_START] -= on_b[last_face]
        cuts[count, STORE_START] -= on_h[last_face]
        count += 1
    return count
