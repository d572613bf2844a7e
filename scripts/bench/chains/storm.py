"""Times Storm 2's sound engine on a model: storm.py FILE N. It prints one JSON object last."""

import json
import sys
import time

import stormpy

started = time.perf_counter()
program = stormpy.parse_prism_program(sys.argv[1])
questions = stormpy.parse_properties('R=? [F "over"]', program)
program, [question] = stormpy.instantiate_constants(program, f"n={sys.argv[2]}", questions)
model = stormpy.build_model(program, [question])
environment = stormpy.Environment()
environment.solver().force_soundness = True
values = stormpy.model_checking(model, question, environment=environment)
milliseconds = 1000 * (time.perf_counter() - started)
print(json.dumps({"value": float(values[model.initial_states[0]]), "milliseconds": milliseconds}))
