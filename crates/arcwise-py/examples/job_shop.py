"""Schedules three jobs, each a list of tasks on machines, so that the last one ends soonest."""

import arcwise as aw

MACHINE = [[0, 1, 2], [0, 2, 1], [1, 2, 0]]
DURATION = [[3, 2, 2], [2, 1, 4], [4, 3, 1]]

model = aw.Model()
task = model.intervals(0, 30, DURATION, "task")
model.add(aw.in_sequence(job) for job in task)
model.add(aw.no_overlap(job[route.index(m)] for job, route in zip(task, MACHINE, strict=True)) for m in range(3))
model.minimize(aw.max(job[-1].end for job in task))

schedule = model.solve()
print(*schedule[task], f"makespan {schedule.objective}", sep="\n")
