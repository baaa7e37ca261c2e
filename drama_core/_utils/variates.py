"""Beta and multinomial draws for compiled loops, addressed by key like the uniforms beneath them."""

import math

import numpy as np

from drama_core._utils.arrays import Floats, Index, Ints
from drama_core._utils.compiled import inlined, kernel
from drama_core._utils.randomness import substream, uniform

LAYERS = 256
TAIL_START = 3.6541528853610088  # Marsaglia and Tsang's ziggurat (2000), with 256 layers


def _layer_widths() -> Floats:
    """From the base up, each layer of the ziggurat over the normal curve has the same area."""
    height = math.exp(-(TAIL_START**2) / 2)
    area = TAIL_START * height + math.sqrt(math.pi / 2) * math.erfc(TAIL_START / math.sqrt(2))
    widths = [area / height, TAIL_START]
    while len(widths) < LAYERS:
        height += area / widths[-1]
        widths.append(math.sqrt(-2 * math.log(height)))
    return np.array([*widths, 0.0])


WIDTHS = _layer_widths()


@kernel
def _normal_at_edge(bits: int, layer: int, x: float) -> float:
    """The rare point that is not plainly under the curve; NaN if it is rejected."""
    if layer > 0:
        low, high = math.exp(-0.5 * WIDTHS[layer] ** 2), math.exp(-0.5 * WIDTHS[layer + 1] ** 2)
        return x if low + uniform(bits, np.int64(1)) * (high - low) < math.exp(-0.5 * x * x) else math.nan
    position = 1
    while True:
        beyond = -math.log(uniform(bits, position)) / TAIL_START
        if -2.0 * math.log(uniform(bits, position + 1)) > beyond * beyond:
            return math.copysign(TAIL_START + beyond, x)
        position += 2


@inlined
def gamma_constants(shape: float) -> tuple[float, float]:
    return shape - 1.0 / 3.0, 1.0 / math.sqrt(9.0 * shape - 3.0)


@kernel
def gamma_draw(key: int, position: Index, constants: tuple[float, float]) -> float:
    """Marsaglia and Tsang's method (2000), for shapes of 1 or more."""
    d, c = constants
    while True:
        bits = substream(key, position)
        layer = bits & (LAYERS - 1)
        normal = ((bits >> 10) * 2.0**-52 - 1.0) * WIDTHS[layer]
        if abs(normal) >= WIDTHS[layer + 1]:
            normal = _normal_at_edge(bits, layer, normal)
        root, square, coin = 1.0 + c * normal, normal * normal, uniform(bits, np.int64(0))
        cube = root * root * root
        # The exact test below has the exponent -(c x^2)^2 / 12 times at most 2 while root > 1/2, so
        # this lower bound accepts nearly every draw of a large shape without a logarithm.
        if root > 0.5 and coin < 1.0 - square * square * c * c / 6.0:
            return d * cube
        if root > 0.0 and math.log(coin) < 0.5 * square + d * (1.0 - cube + math.log(cube)):
            return d * cube
        key = substream(bits, np.int64(-2))


@inlined
def beta_draw(key: int, index: Index, a: tuple[float, float], b: tuple[float, float]) -> float:
    """The stream's Beta draw number `index`, given the `gamma_constants` of its two shapes."""
    first = gamma_draw(key, 2 * index, a)
    return first / (first + gamma_draw(key, 2 * index + 1, b))


@kernel
def multinomial_rows(key: int, trials: int, chances: Floats, log_factorials: Floats, out: Ints) -> None:
    """A multinomial draw for each row of `out`; what `chances` lacks of 1 goes uncounted.

    Each count is a conditional binomial, found by inversion outwards from its mode. That takes
    about sqrt(trials) steps, and for up to about 2,000 trials it beats NumPy's sampler.
    """
    rows, rest = out.shape[0], 1.0
    for column in range(out.shape[1]):
        p = min(max(chances[column] / max(rest, 1e-300), 1e-300), 1.0 - 1e-16)
        rest -= chances[column]
        odds, log_p, log_q = p / (1.0 - p), math.log(p), math.log1p(-p)
        for row in range(rows):
            n = trials
            for earlier in range(column):
                n -= out[row, earlier]
            up = down = found = min(int((n + 1) * p), n)
            ways = log_factorials[n] - log_factorials[up] - log_factorials[n - up]
            above = below = math.exp(ways + up * log_p + (n - up) * log_q)
            draw = uniform(key, column * rows + row) - above
            while draw > 0.0 and above + below > 1e-18:
                above *= odds * (n - up) / (up + 1)
                below *= down / (odds * (n - down + 1))
                up, down = min(up + 1, n), max(down - 1, 0)
                found = up if draw <= above else down
                draw -= above + below
            out[row, column] = found
