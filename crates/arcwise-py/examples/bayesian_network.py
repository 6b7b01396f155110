"""The grass is wet: finds the most probable explanation, and how likely it is that it rained."""

import arcwise as aw

model = aw.Model()
cloudy, sprinkler, rain, wet = (model.bool_var(name) for name in ("cloudy", "sprinkler", "rain", "wet"))
model.add_probabilities([cloudy], [0.5, 0.5])
model.add_probabilities([cloudy, sprinkler], [[0.5, 0.5], [0.9, 0.1]])
model.add_probabilities([cloudy, rain], [[0.8, 0.2], [0.2, 0.8]])
model.add_probabilities([sprinkler, rain, wet], [[[1.0, 0.0], [0.1, 0.9]], [[0.1, 0.9], [0.01, 0.99]]])

print(model.solve(fix={wet: True}).to_dict())
print(f"rain {model.infer(fix={wet: True})[rain][True]:.4f}")
