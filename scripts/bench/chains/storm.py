"""Times Storm's sound engine on a model: storm.py FILE N. It prints one JSON object last."""

import json
import sys
import time

import stormpy

started = time.perf_counter()
program = stormpy.parse_prism_program(sys.argv[1])
questions = stormpy.parse_properties('R=? [F "over"]', program)
description, [question] = stormpy.preprocess_symbolic_input(program, questions, f"n={sys.argv[2]}")
model = stormpy.build_model(description.as_prism_program(), [question])
environment = stormpy.Environment()
environment.solver_environment.set_force_sound()
values = stormpy.model_checking(model, question, environment=environment)
milliseconds = 1000 * (time.perf_counter() - started)
print(json.dumps({"value": values.at(model.initial_states[0]), "milliseconds": milliseconds}))
