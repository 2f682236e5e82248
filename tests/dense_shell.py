"""Sanders' shell the plain way: dense Ritz matrices for scipy.linalg.eigh, and Navier's terms.

The radius and Young's modulus are 1. A ring is (position, width, height).
"""

import functools

import numpy as np
from numpy.polynomial import Legendre, Polynomial
from numpy.polynomial.legendre import leggauss
from scipy.linalg import block_diag, eigh, solve


def gram(first, weights, second=None):
    return (first * weights[..., None]).mT @ (first if second is None else second)


def plane_stress(first, second, shear, weights, poisson):
    direct = gram(first + poisson * second, weights) / (1 - poisson**2) + gram(second, weights)
    return direct + gram(shear, weights) / (2 * (1 + poisson))


def sanders(n, u, du, v, dv, w, dw, ddw):
    """The strains and the curvatures of u·cos nφ, v·sin nφ, w·cos nφ."""
    return (du, n * v + w, dv - n * u), (-ddw, n * v + n * n * w, 2 * n * dw + 1.5 * dv + 0.5 * n * u)


def wall_stiffness(n, fields, weights, wall, poisson):
    strains, curvatures = sanders(n, *fields)
    return wall * plane_stress(*strains, weights, poisson) + wall**3 / 12 * plane_stress(*curvatures, weights, poisson)


def navier(n, waves, wall, poisson):
    """The stiffness of (U·cos λx, V·sin λx, W·sin λx) for each λ in `waves`, and its fields."""
    lam, (u, v, w) = np.asarray(waves)[:, None, None], np.eye(3)[:, None, None]
    fields = np.broadcast_arrays(u, -lam * u, v, lam * v, w, lam * w, -(lam**2) * w)
    return wall_stiffness(n, fields, np.ones(1), wall, poisson), [field[:, 0] for field in fields]


def ring_stiffness(n, wall, width, height, poisson):
    """On (U, V, W, W′): an annular Mindlin plate with cubics across its height."""
    points, weights = leggauss(6)
    s, outer, powers = (points[:, None] + 1) / 2, 1 - wall / 2, np.arange(4)
    r = outer - height * s
    volumes = weights / 2 * height * r[:, 0] * width
    value, slope = s**powers, -powers * s ** (powers - 1.0) / height
    hoop, zero, join = value / r, 0 * value, np.hstack
    strains = join([slope, zero]), join([hoop, n * hoop]), join([-n * hoop, slope - hoop])
    flat = plane_stress(*strains, volumes, poisson)
    slides = gram(join([value, zero, slope]), volumes) + gram(join([zero, value, -n * hoop]), volumes)
    bent = block_diag(flat * width**2 / 12, np.zeros((4, 4))) + 5 / 6 * slides / (2 * (1 + poisson))

    def at_joint(matrix, motion):
        edge = np.arange(len(matrix)) % 4 == 0
        coupling = matrix[~edge][:, edge]
        return motion.T @ (matrix[edge][:, edge] - coupling.T @ solve(matrix[~edge][:, ~edge], coupling)) @ motion

    axial = np.array([1, 0, 0, wall / 2])
    in_plane = np.array([[0, 0, 1, 0], [0, outer, -n * wall / 2, 0]])
    return at_joint(flat, in_plane) + at_joint(bent, np.array([[0, 0, 0, 1], n * axial / outer, axial]))


@functools.cache
def _shapes(degree):
    points, weights = leggauss(degree + 1)
    lines = [Polynomial([1, -1]) / 2, Polynomial([1, 1]) / 2]
    cubics = [Polynomial(terms) / 4 for terms in ([2, -3, 0, 1], [1, -1, -1, 1], [2, 3, 0, -1], [-1, -1, 1, 1])]
    continuous = lines + [Legendre.basis(k).integ(lbnd=-1) for k in range(1, degree)]
    smooth = cubics + [Legendre.basis(k).integ(2, lbnd=-1) for k in range(2, degree - 1)]
    fields = []
    for block, family, orders in ((0, continuous, 2), (1, continuous, 2), (2, smooth, 3)):
        for order in range(orders):
            values = np.array([shape.deriv(order)(points) for shape in family]).T
            fields.append((order, np.kron(np.eye(3)[block], values)))
    return points, weights, fields


class DenseShell:
    """Elements of one `degree` between `nodes`, which must include the rings and the pressure's kinks."""

    def __init__(self, nodes, degree, wall, poisson=0.3, springs=(0, 0), rings=(), pressure=np.ones_like):
        self.nodes, self.wall, self.poisson, self.rings = np.asarray(nodes), wall, poisson, rings
        points, weights, fields = _shapes(degree)
        half, elements, inner = np.diff(nodes)[:, None] / 2, len(nodes) - 1, 3 * degree - 5
        scale = np.where(np.isin(np.arange(3 * degree + 3), [2 * degree + 3, 2 * degree + 5]), half, 1)
        self.fields = [values * (scale / half**order)[:, None] for order, values in fields]
        self.weights = weights * half
        self.loads = self.weights * pressure(self.nodes[:-1, None] + half * (points + 1))
        # Each node's U, V, W and W′ come first, then the elements' inner terms.
        node = 4 * np.arange(elements)[:, None]
        own = 4 * len(nodes) + np.arange(elements * inner).reshape(elements, inner)
        u, v, w = np.split(own, [degree - 1, 2 * degree - 2], axis=1)
        self.unknowns = np.hstack([node, node + 4, u, node + 1, node + 5, v, node + 2, node + 3, node + 6, node + 7, w])
        self.springs = np.zeros(own.max() + 1)
        self.springs[:4] = self.springs[4 * elements : 4 * elements + 4] = springs[1], np.inf, np.inf, springs[0]
        self.free = np.isfinite(self.springs)

    def _assemble(self, elements):
        size = len(self.free)
        places = self.unknowns[:, :, None] * size + self.unknowns[:, None, :]
        return np.bincount(places.ravel(), elements.ravel(), size * size).reshape(size, size)

    def matrices(self, n):
        """The pressure's work G and the stiffness K, for the unknowns that are free."""
        stiffness = self._assemble(wall_stiffness(n, self.fields, self.weights, self.wall, self.poisson))
        stiffness[np.diag_indices_from(stiffness)] += self.springs
        for position, width, height in self.rings:
            k = 4 * np.argmin(abs(self.nodes - position))
            stiffness[k : k + 4, k : k + 4] += ring_stiffness(n, self.wall, width, height, self.poisson)
        t = n * n - 1
        work = self._assemble(t * gram(self.fields[4] - self.fields[1] / t, self.loads))
        return work[self.free][:, self.free], stiffness[self.free][:, self.free]

    def buckle(self, n):
        """The critical pressure for n waves, and the mode at the nodes."""
        last = self.free.sum() - 1
        values, vectors = eigh(*self.matrices(n), subset_by_index=[last, last])
        mode = np.zeros(len(self.free))
        mode[self.free] = vectors[:, 0]
        return 1 / values[0], mode[2 : 4 * len(self.nodes) : 4]
