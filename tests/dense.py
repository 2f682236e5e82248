"""The models solved the plain way, with dense matrices, as a yardstick for the fast kernels."""

import numpy as np


def decay_rate(radius, wall, poisson):
    return (3 * (1 - poisson**2)) ** 0.25 / np.sqrt(radius * wall)


def relief(turns, tension, pitch, radius, wall, modulus, rope_stiffness, poisson=0.3):
    """[stage, turn]: one solve for each turn that goes on."""
    beta = decay_rate(radius, wall, poisson)
    u = beta * pitch * abs(np.subtract.outer(np.arange(turns), np.arange(turns)))
    loss = beta * rope_stiffness / (2 * wall * modulus) * np.exp(-u) * (np.cos(u) + np.sin(u))
    stages, wound = np.zeros((turns, turns)), np.broadcast_to(tension, turns)
    for n in range(turns):
        stages[n, :n] = stages[n - 1, :n] - np.linalg.solve(np.eye(n) + loss[:n, :n], loss[:n, n] * wound[n])
        stages[n, n] = wound[n]
    return stages


class Shell:
    """`ends` is None (endless), "pinned", or a radial and a rotational spring."""

    def __init__(self, radius, wall, modulus, poisson, length=None, ends=None, ring_positions=(), ring_springs=()):
        self.radius, self.wall, self.modulus, self.length, self.ends = radius, wall, modulus, length, ends
        self.rigidity = modulus * wall**3 / (12 * (1 - poisson**2))
        self.beta = decay_rate(radius, wall, poisson)
        self.root = self.beta * (-1 + 1j)
        self.rings, self.springs = np.asarray(ring_positions, float), np.asarray(ring_springs, float)

    def _endless(self, x, loads, order, side=1):
        gap = np.subtract.outer(x, loads)
        sign = np.where(gap == 0, side, np.sign(gap))
        return ((1 - 1j) * (sign * self.root) ** order * np.exp(self.root * abs(gap))).real / (
            8 * self.rigidity * self.beta**3
        )

    def _free(self, x, order):
        left = self.root**order * np.exp(self.root * x)
        right = (-self.root) ** order * np.exp(self.root * (self.length - x))
        return np.stack([left.real, left.imag, right.real, right.imag], axis=-1)

    def _conditions(self, shape):
        """Rows that vanish at the two ends; shape(x, order, side) is a derivative of w."""
        rows = []
        for x, side in ((np.zeros(1), -1), (np.full(1, self.length), 1)):
            if self.ends == "pinned":
                rows += [shape(x, 0, side), shape(x, 2, side) / self.beta**2]
            else:
                radial, turning = (spring / self.rigidity for spring in self.ends)
                rows.append((shape(x, 3, side) - side * radial * shape(x, 0, side)) / self.beta**3)
                rows.append((shape(x, 2, side) + side * turning * shape(x, 1, side)) / self.beta**2)
        return np.vstack(rows)

    def _plain(self, x, loads, order):
        if self.ends is None:
            return self._endless(x, loads, order)
        free = self._conditions(lambda at, order, _: self._free(at, order))
        loaded = self._conditions(lambda at, order, side: self._endless(at, loads, order, side))
        return self._endless(x, loads, order) - self._free(x, order) @ np.linalg.solve(free, loaded)

    def reactions(self, loads):
        """Of the rings, for a unit line load at each of `loads`."""
        coupling = np.diag(1 / self.springs) + self._plain(self.rings, self.rings, 0)
        return np.linalg.solve(coupling, self._plain(self.rings, loads, 0))

    def influence(self, x, loads, order=0):
        """A derivative of w at x, for a unit tension at each of `loads`."""
        x, loads = np.asarray(x, float), np.asarray(loads, float)
        return (self._plain(x, loads, order) - self._plain(x, self.rings, order) @ self.reactions(loads)) / self.radius

    def stresses(self, x, loads):
        """Hoop and inner bending stress, for a unit tension at each of `loads`."""
        hoop = -self.modulus / self.radius * self.influence(x, loads)
        return hoop, -6 * self.rigidity / self.wall**2 * self.influence(x, loads, 2)

    def under_end_moments(self, x):
        """The same for a unit moment on both junctions that stretches the inner surface."""
        free = self._conditions(lambda at, order, _: self._free(at, order))
        weights = np.linalg.solve(free, np.array([0, -1, 0, -1]) / (self.rigidity * self.beta**2))
        coupling = np.diag(1 / self.springs) + self._plain(self.rings, self.rings, 0)
        reactions = np.linalg.solve(coupling, self._free(self.rings, 0) @ weights)
        w, curvature = (self._free(x, n) @ weights - self._plain(x, self.rings, n) @ reactions for n in (0, 2))
        return -self.modulus / self.radius * w, -6 * self.rigidity / self.wall**2 * curvature


class Drum:
    """A case in SI numbers, wound with one active-set solve of all its turns for each turn that goes on."""

    def __init__(self, case):
        self.case, barrel, winding, rope = case, case["barrel"], case["winding"], case["rope"]
        modulus, nu = case["material"]["modulus"], case["material"]["poisson"]
        wall, length, d, pitch = barrel["wall"], barrel["length"], rope["diameter"], winding["pitch"]
        radius, rings = (barrel["diameter"] - wall) / 2, case.get("rings", [])
        hub, thickness = (case["discs"]["hub_diameter"] / 2 / radius) ** 2, case["discs"]["thickness"]
        disc = modulus * thickness * (1 + nu + (1 - nu) * hub) / ((1 - hub) * (1 - nu**2) * radius)
        outer = radius - wall / 2
        inner = outer - np.array([ring["height"] for ring in rings])
        springs = modulus * np.array([ring["width"] for ring in rings]) / radius
        springs /= (outer**2 + inner**2) / (outer**2 - inner**2) - nu
        ends, positions = (disc, disc * thickness**2 / 12), [ring["position"] for ring in rings]
        self.shell = Shell(radius, wall, modulus, nu, length, ends, positions, springs)

        self.turns, self.layers, self.ropes = winding["turns"], winding.get("layers", 1), winding.get("ropes", 1)
        self.positions = winding["start"] + pitch * np.arange(self.turns)
        self.rise = np.sqrt(max(d**2 - pitch**2 / 4, 0))
        self.layer = np.repeat(np.arange(self.layers), self.turns)
        self.place = np.concatenate([np.arange(self.turns)[:: (-1) ** n] for n in range(self.layers)])
        radii = (barrel["diameter"] + d) / 2 + self.rise * np.arange(self.layers)
        self.radii = radii[self.layer]
        self.wound = np.broadcast_to(winding.get("layer_tensions") or winding["tension"], self.layers)[self.layer]
        self.wound = self.wound - winding.get("rope_weight", 0) * 2 * np.pi * (np.cumsum(self.radii) - self.radii)

        heights = np.where(np.arange(self.layers) == 0, d / 2, self.rise)
        contacts = np.cumsum(heights / (rope.get("transverse_modulus", np.inf) * pitch * radii))
        movement = self._both(lambda loads: self.shell.influence(self.positions, loads))[self.place]
        movement += np.equal.outer(self.place, self.place) * contacts[np.minimum.outer(self.layer, self.layer)]
        self.stages = self._wind(movement * (rope["stiffness"] / self.radii)[:, None])
        self.tensions = np.zeros((self.layers, self.turns))
        self.tensions[self.layer, self.place] = self.stages[-1]

    def _both(self, influence):
        """Columns for the turns in winding order, with those of a second rope added in."""
        columns = influence(self.positions)
        if self.ropes == 2:
            columns = columns + influence(self.shell.length - self.positions)
        return np.asarray(columns)[..., self.place]

    def _wind(self, loss):
        count = len(self.wound)
        stages, unstrained, taut = np.zeros((count, count)), np.zeros(count), np.ones(count, bool)
        for n in range(count):
            while True:
                on, tensions = np.flatnonzero(taut[:n]), np.zeros(count)
                tensions[n] = self.wound[n]
                pull = unstrained[on] - loss[on, n] * self.wound[n]
                tensions[on] = np.linalg.solve(np.eye(len(on)) + loss[np.ix_(on, on)], pull)
                trial = (unstrained - loss @ tensions)[:n]
                wrong = np.flatnonzero(np.where(taut[:n], trial < -1e-7, trial > 1e-7))
                if not len(wrong):
                    break
                taut[wrong[0]] ^= True
            stages[n], unstrained[n] = tensions, self.wound[n] + loss[n] @ tensions
        return stages

    def fields(self, x):
        """Hoop and bending stress as [stage, station]."""
        return self.stages @ self._both(lambda loads: np.array(self.shell.stresses(x, loads))).transpose(0, 2, 1)

    def nodes(self):
        mirrored = [*(self.shell.length - self.positions), self.shell.length / 2] if self.ropes == 2 else []
        return np.unique(np.concatenate([[0, self.shell.length], self.positions, mirrored, self.shell.rings]))

    def thrust(self):
        """For each stage, the flange's axial force and moment per length of circumference, by quadrature."""
        force, moment = np.zeros((2, self.layers))
        surface, d = self.case["barrel"]["diameter"] / 2, self.case["rope"]["diameter"]
        points, weights = np.polynomial.legendre.leggauss(4)
        for layer in range(self.layers if "flanges" in self.case else 0):
            load = np.bincount(self.place, self.stages[(layer + 1) * self.turns - 1]).max()
            height = d + layer * self.rise
            r = surface + height * (points + 1) / 2
            pressure = load / (self.case["winding"]["pitch"] * surface) / 3 * (1 - points) / 2
            pushes = pressure * r / self.shell.radius * weights * height / 2
            force[layer], moment[layer] = pushes.sum(), pushes @ (r - self.shell.radius)
        return force[self.layer, None], moment[self.layer, None]

    def stress(self, x, combined=False, strength_ratio=None):
        """[stage, station] on the worse surface and side: von Mises, or Mohr with a `strength_ratio`."""
        shell, nu = self.shell, self.case["material"]["poisson"]
        (hoop, bending), axial, moment, torque = self.fields(x), 0, 0, 0
        if combined:
            force, edge = self.thrust()
            unit_hoop, unit_bending = shell.under_end_moments(x)
            hoop, bending, axial = hoop - edge * unit_hoop, bending - edge * unit_bending, force / shell.wall
            at, pull = self.positions[self.place, None], self.wound[:, None]
            for point in (at, shell.length - at)[: self.ropes]:
                moment = moment + pull * (x * (1 - point / shell.length) - np.maximum(x - point, 0))
            torque = self.ropes * pull * self.radii[:, None]
        inertia = np.pi / 4 * ((shell.radius + shell.wall / 2) ** 4 - (shell.radius - shell.wall / 2) ** 4)
        worst = 0
        for face in (1, -1):
            r = shell.radius - face * shell.wall / 2
            around, shear = hoop * shell.radius / r + face * nu * bending, torque * r / (2 * inertia)
            for side in (1, -1):
                along = face * bending + axial + side * moment * r / inertia
                centre, spread = (along + around) / 2, np.hypot((along - around) / 2, shear)
                high, low = centre + spread, centre - spread
                if strength_ratio is None:
                    worst = np.maximum(worst, np.sqrt(high**2 - high * low + low**2))
                else:
                    worst = np.maximum(worst, np.maximum(high, 0) - strength_ratio * np.minimum(low, 0))
        return worst
