"""validate_yaml.py SCHEMA FILE...: checks YAML files against a JSON Schema, as an editor would."""
import json
import pathlib
import sys

import jsonschema
import yaml

path = pathlib.Path(sys.argv[1]).resolve()
schema = json.loads(path.read_text())
jsonschema.Draft7Validator.check_schema(schema)
validator = jsonschema.Draft7Validator(schema, resolver=jsonschema.RefResolver(path.as_uri(), schema))
status = 0
for name in sys.argv[2:]:
    with open(name, "rb") as file:
        for problem in validator.iter_errors(yaml.load(file, yaml.CSafeLoader)):
            print(f"{name}: {list(problem.absolute_path)}: {problem.message[:200]}")
            status = 1
sys.exit(status)
