"""Who or what goes where."""

from itertools import combinations


def workers(aw, model, rng):
    job = model.int_vars(30, 0, 29)
    model.add(aw.all_different(job))
    model.minimize(aw.sum(aw.element([rng.randint(1, 100) for _ in job], each) for each in job))


def layout_by_closures(aw, model, rng):
    site = model.int_vars(9, 0, 8)
    model.add(aw.all_different(site))
    for pair in combinations(site, 2):
        if traffic := rng.choice([0, 0, 1, 2, 5, 10]):
            model.add_costs(pair, lambda a, b, traffic=traffic: traffic * (abs(a // 3 - b // 3) + abs(a % 3 - b % 3)))


def warehouses(aw, model, rng):
    is_open, supplier = model.bool_vars(10), model.int_vars(30, 0, 9)
    model.add(aw.count(supplier, w) <= rng.randint(4, 8) * is_open[w] for w in range(10))
    carriage = aw.sum(aw.element([rng.randint(1, 100) for _ in is_open], shop) for shop in supplier)
    model.minimize(carriage + 120 * aw.sum(is_open))


def colouring(aw, model, rng):
    colour = model.int_vars(45, 1, 45)
    model.add(a != b for a, b in combinations(colour, 2) if rng.random() < 0.3)
    model.minimize(aw.max(colour))


def seating(aw, model, rng):
    table = model.int_vars(16, 0, 3)
    model.add(aw.count(table, number) == 4 for number in range(4))
    for a, b in combinations(table, 2):
        if rng.random() < 0.35:
            model.add(a == b if rng.random() < 0.7 else a != b, weight=rng.randint(1, 9))
