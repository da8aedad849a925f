"""A plain linear programme of a plant, and a check of a dispatch, that share no code with it."""

from collections import defaultdict

import highspy
import numpy as np

from h2map.parts.components import Battery, Converter, Generator, Store


def mean_load(problem):
    return sum(load.mw.mean() for load in problem.loads) or 1.0


def reference_cost(problem):
    """The least cost by the simplex method, or None if there is no optimum."""
    hours, mw = problem.hours, mean_load(problem)
    usd = max(c.yearly_cost for c in problem.components) / 1e5 or 1.0
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("primal_feasibility_tolerance", 1e-9)
    highs.setOptionValue("dual_feasibility_tolerance", 1e-9)

    def column(cost=0.0, low=-np.inf, high=np.inf):
        highs.addCol(cost / usd, low, high, 0, [], [])
        return highs.getNumCol() - 1

    def row(terms, low, high):
        sums = defaultdict(float)
        for index, factor in terms:
            sums[index] += factor
        highs.addRow(low, high, len(sums), list(sums), list(sums.values()))

    def hourly(value):
        return np.broadcast_to(value, hours)

    def series(size, least, most, cost=0.0):
        columns = [column(price) for price in hourly(cost)]
        for index, low, high in zip(columns, hourly(least), hourly(most), strict=True):
            row([(index, 1), (size, -low)], 0, np.inf)
            row([(index, 1), (size, -high)], -np.inf, 0)
        return columns

    def connect(bus, columns, factor):
        for t, index in enumerate(columns):
            buses[bus, t].append((index, factor))

    def keep(store, level, changes, inflow=0.0):
        for t in range(hours):
            terms = [(level[t], 1)] + [(columns[t], -factor) for columns, factor in changes]
            gain = hourly(inflow)[t]
            if t == 0 and store.start_mwh is not None:
                gain += store.start_mwh
            else:
                terms.append((level[t - 1], store.loss_per_hour - 1))
            row(terms, gain / mw, gain / mw)

    buses = defaultdict(list)
    sizes = {
        c.name: column(c.yearly_cost * problem.years, c.min_size / mw, c.max_size / mw)
        for c in problem.components
    }
    for c in problem.components:
        size = sizes[c.name]
        if isinstance(c, Generator):
            flow = series(size, c.least, c.most, c.running_cost)
            row([(index, 1) for index in flow], c.min_total / mw, c.max_total / mw)
        elif isinstance(c, Converter):
            flow = series(size, c.least, c.most, c.running_cost)
            for bus, gain in c.outputs.items():
                connect(bus, flow, gain)
            if c.sized_with:
                row([(size, 1), (sizes[c.sized_with[0]], -c.sized_with[1])], 0, 0)
        elif isinstance(c, Store):
            flow = [column(price) for price in hourly(c.running_cost)]
            keep(c, series(size, c.least, c.most), [(flow, -1)])
        else:
            flow, charging = series(size, 0, 1, c.running_cost), series(size, 0, c.most_charging)
            spill = [column(0, 0, inflow / mw) for inflow in hourly(c.inflow)]
            changes = [(flow, -1 / c.discharge_efficiency), (charging, c.charge_efficiency)]
            keep(c, series(size, 0, c.hours), [*changes, (spill, -1)], c.inflow)
            connect(c.bus, charging, -1)
        connect(c.bus, flow, -1 if isinstance(c, Converter) else 1)
    for (bus, t), terms in buses.items():
        taken = sum(load.mw[t] for load in problem.loads if load.bus == bus) / mw
        row(terms, taken, taken)
    highs.run()
    if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        return None
    return highs.getObjectiveValue() * mw * usd


def cost_of(problem, operation):
    return sum(
        c.yearly_cost * problem.years * operation.sizes[c.name]
        + np.sum(c.running_cost * operation.flows[c.name])
        for c in problem.components
    )


def assert_valid(problem, operation):
    """Every bus balances, and every component keeps its limits."""
    tolerance = 1e-6 * mean_load(problem)

    def within(value, low, high, what):
        assert np.all(value >= low - tolerance), what
        assert np.all(value <= high + tolerance), what

    def fall(store):
        level = operation.levels[store.name]
        before = np.roll(level, 1) * (1 - store.loss_per_hour)
        if store.start_mwh is not None:
            before[0] = store.start_mwh
        return before - level

    buses = defaultdict(float)
    for load in problem.loads:
        buses[load.bus] -= load.mw
    for c in problem.components:
        size, flow = operation.sizes[c.name], operation.flows[c.name]
        assert c.min_size <= size <= c.max_size, c.name
        buses[c.bus] += -flow if isinstance(c, Converter) else flow
        if isinstance(c, Battery):
            charging, spilling = operation.charging[c.name], operation.spilling[c.name]
            buses[c.bus] -= charging
            within(flow, 0, size, c.name)
            within(charging, 0, size * c.most_charging, c.name)
            within(spilling, 0, c.inflow, c.name)
            within(operation.levels[c.name], 0, size * c.hours, c.name)
            out = flow / c.discharge_efficiency - charging * c.charge_efficiency
            within(fall(c) + c.inflow - spilling - out, 0, 0, c.name)
        elif isinstance(c, Store):
            within(operation.levels[c.name], size * c.least, size * c.most, c.name)
            within(fall(c) - flow, 0, 0, c.name)
        else:
            within(flow, size * c.least, size * c.most, c.name)
        if isinstance(c, Generator):
            within(flow.mean(), c.min_total / problem.hours, c.max_total / problem.hours, c.name)
        if isinstance(c, Converter):
            for bus, gain in c.outputs.items():
                buses[bus] += gain * flow
            if c.sized_with:
                within(size - operation.sizes[c.sized_with[0]] * c.sized_with[1], 0, 0, c.name)
    for bus, surplus in buses.items():
        within(surplus, 0, 0, bus)
