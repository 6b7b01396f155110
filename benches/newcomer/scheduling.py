"""Schedules and rosters."""

from itertools import combinations, pairwise


def _jobs(rng, jobs, machines):
    return [[(m, rng.randint(1, 99)) for m in rng.sample(range(machines), machines)] for _ in range(jobs)]


def job_shop(aw, model, rng):
    jobs = _jobs(rng, 10, 8)
    horizon = sum(length for job in jobs for _, length in job)
    task = model.intervals(0, horizon, [[length for _, length in job] for job in jobs])
    model.add(aw.in_sequence(job) for job in task)
    for machine in range(8):
        model.add(aw.no_overlap(task[j][k] for j in range(10) for k in range(8) if jobs[j][k][0] == machine))
    model.minimize(aw.max(job[-1].end for job in task))


def job_shop_by_disjunctions(aw, model, rng):
    jobs = _jobs(rng, 8, 8)
    start, makespan = model.int_vars((8, 8), 0, 10_000), model.int_var(0, 10_000)
    tasks = [[(start[j][k], *jobs[j][k]) for k in range(8)] for j in range(8)]
    for job in tasks:
        model.add(s + length <= t for (s, _, length), (t, _, _) in pairwise([*job, (makespan, 0, 0)]))
    for (s, m, d), (t, n, e) in combinations([task for job in tasks for task in job], 2):
        if m == n:
            model.add((s + d <= t) | (t + e <= s))
    model.minimize(makespan)


def flexible_job_shop(aw, model, rng):
    start, end = model.int_vars((8, 4), 0, 500), model.int_vars((8, 4), 0, 500)
    on_machine = [[] for _ in range(5)]
    for j in range(8):
        for k in range(4):
            chosen = model.bool_vars(2)
            model.add(aw.sum(chosen) == 1)
            for machine, is_chosen in zip(rng.sample(range(5), 2), chosen, strict=True):
                length = rng.randint(3, 20)
                model.add(is_chosen.implies(end[j][k] == start[j][k] + length))
                on_machine[machine].append(aw.Interval(start[j][k], length).only_if(is_chosen))
        model.add(end[j][k] <= start[j][k + 1] for k in range(3))
    model.add(aw.no_overlap(tasks) for tasks in on_machine)
    model.minimize(aw.max(job[-1] for job in end))


def project(aw, model, rng):
    task = model.intervals(0, 200, [rng.randint(1, 10) for _ in range(30)])
    model.add(task[a].before(task[b]) for a, b in combinations(range(30), 2) if rng.random() < 0.12)
    for _ in range(3):
        model.add(aw.cumulative(task, [rng.choice([0, rng.randint(1, 9)]) for _ in task], 13))
    model.minimize(aw.max(each.end for each in task))


def tardiness(aw, model, rng):
    task = model.intervals(0, 300, [rng.randint(5, 30) for _ in range(11)])
    model.add(aw.no_overlap(task))
    model.minimize(aw.sum(rng.randint(1, 5) * aw.max(0, each.end - rng.randint(20, 140)) for each in task))


def exams_by_closures(aw, model, rng):
    slot = model.int_vars(18, 0, 7)
    for a, b in combinations(slot, 2):
        if rng.random() < 0.3:
            model.add(aw.predicate([a, b], lambda a, b: a != b))
            model.add(aw.predicate([a, b], lambda a, b: abs(a - b) > 2), weight=rng.randint(1, 20))


def round_robin(aw, model, rng):
    teams, weeks = 8, 7
    rival, at_home = model.int_vars((teams, weeks), 0, teams - 1), model.bool_vars((teams, weeks))
    for team in range(teams):
        model.add(aw.all_different(rival[team]))
        for week in range(weeks):
            other = rival[team][week]
            model.add(other != team, aw.element([row[week] for row in rival], other) == team)
            model.add(aw.element([row[week] for row in at_home], other) != at_home[team][week])
        model.add((a != b for a, b in pairwise(at_home[team])), weight=1)


def nurses(aw, model, rng):
    shift = model.symbol_vars((10, 14), ["early", "late", "night", "off"])
    for day in zip(*shift, strict=True):
        model.add(aw.count(day, "early") >= 3, aw.count(day, "late") >= 2, aw.count(day, "night") == 2)
    for nurse in shift:
        model.add(aw.count(nurse, "off") >= 4, aw.count(nurse, "night") <= 4)
        model.add((today == "night").implies(tomorrow != "early") for today, tomorrow in pairwise(nurse))
        model.add(aw.count(nurse[day : day + 6], "off") >= 1 for day in range(9))
        for day in rng.sample(range(14), 5):
            model.add(nurse[day] == "off", weight=rng.randint(1, 5))


def nurses_by_booleans(aw, model, rng):
    nurses, days, shifts = range(15), range(28), range(3)
    works = model.bool_vars((15, 28, 3))
    model.add(aw.sum(works[n][d][s] for n in nurses) == 3 for d in days for s in shifts)
    model.add(aw.sum(works[n][d]) <= 1 for n in nurses for d in days)
    for n in nurses:
        load = aw.sum(works[n][d][s] for d in days for s in shifts)
        model.add(load >= 16, load <= 17)
        model.add(works[n][d][2].implies(~works[n][d + 1][0]) for d in days[:-1])
    model.maximize(aw.sum(works[n][d][s] for n in nurses for d in days for s in shifts if rng.random() < 0.2))


def nurses_by_closures(aw, model, rng):
    off, night = 0, 2
    shift = model.int_vars((6, 7), 0, 2)
    for day in zip(*shift, strict=True):
        model.add(aw.predicate(day, lambda *day: day.count(1) >= 2 and day.count(night) == 2))
    for nurse in shift:
        model.add(aw.predicate(nurse, lambda *week: week.count(off) >= 2 and week.count(night) <= 3))
        model.add(aw.predicate(days, lambda a, b: a != night or b != 1) for days in pairwise(nurse))
        for day in nurse:
            model.add_costs([day], [rng.randint(0, 9) for _ in range(3)])


def rotating_roster(aw, model, rng):
    # A state is the shift of the last day, and for how many days it has run. 0 is a day off.
    stays = [((s, run), s, (s, run + 1)) for s in range(4) for run in range(1, 3 if s == 0 else 5)]
    changes = [((s, run), t, (t, 1)) for s in range(4) for run in range(2, 6) for t in range(4) if t > s or t == 0 < s]
    finals = [(s, run) for s in range(4) for run in range(1, 4 if s == 0 else 6)]
    moves = [move for move in stays + changes if move[0] in finals]
    shift = model.int_vars((16, 7), 0, 3)
    model.add(aw.regular([day for week in shift for day in week], (0, 2), moves, finals))
    for number, day in enumerate(zip(*shift, strict=True)):
        model.add(aw.cardinality(day, {1: 4, 2: 4, 3: 3} if number < 5 else {1: 3, 2: 3, 3: 3}))


def staffing(aw, model, rng):
    starting = model.int_vars(48, 0, 1000)
    for slot in range(48):
        on_duty = [starting[(slot - ago) % 48] for ago in range(17) if ago != 8]
        model.add(aw.sum(on_duty) >= rng.randint(20, 120))
    model.minimize(aw.dot([rng.randint(100, 130) for _ in starting], starting))
