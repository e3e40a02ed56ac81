#!/usr/bin/env python3
"""Lists the public names of the Python package at a commit, for python/tests/test_released.py.

Usage: tests/released/python_names.py COMMIT > tests/released/COMMIT/python.txt
"""

import ast
import subprocess
import sys


def module_at(commit, name):
    return ast.parse(subprocess.check_output(["git", "show", f"{commit}:python/passerby/{name}.py"]))


def signature(function):
    for node in ast.walk(function.args):
        if isinstance(node, ast.arg):
            node.annotation = None
    return f"({ast.unparse(function.args)})"


def members(definition):
    for node in definition.body:
        if isinstance(node, ast.AnnAssign):
            yield node.target.id
        elif isinstance(node, ast.FunctionDef):
            is_property = "property" in map(ast.unparse, node.decorator_list)
            yield node.name if is_property else node.name + signature(node)
            stored = (it for it in ast.walk(node) if isinstance(it, ast.Attribute) and isinstance(it.ctx, ast.Store))
            yield from (it.attr for it in stored if ast.unparse(it.value) == "self")


def names(commit, module, file, homes):
    """What `file` has in `__all__`, with the members of its classes, which are defined in one of `homes`."""
    assignments = (node for node in module_at(commit, file).body if isinstance(node, ast.Assign))
    exported = next(ast.literal_eval(it.value) for it in assignments if ast.unparse(it.targets[0]) == "__all__")
    yield from (f"{module}:{name}" for name in exported)
    for node in (node for home in homes for node in module_at(commit, home).body):
        if isinstance(node, ast.ClassDef) and node.name in exported:
            # Only a simulation makes a result.
            public = ("__init__",) if node.name != "Result" else ()
            yield from (f"{module}:{node.name}.{it}" for it in members(node) if it[0] != "_" or it.startswith(public))


if __name__ == "__main__":
    (_, commit) = sys.argv
    package = names(commit, "passerby", "__init__", ["_records", "_result", "_simulation"])
    print(*sorted({*package, *names(commit, "passerby.gym", "gym", ["gym"])}), sep="\n")
