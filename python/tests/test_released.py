"""Every name and argument that a release offered. The lists are from tests/released/python_names.py."""

import inspect
from importlib import import_module

from support import ROOT, Case

LISTS = sorted(ROOT.glob("tests/released/*/python.txt"))


def broken_calls(then, now):
    """How a call that suited the signature `then` could fail, or mean something else, with `now`."""
    places = list(now.parameters)
    for place, old in enumerate(then.parameters.values()):
        new = now.parameters.get(old.name)
        if new is None:
            yield f"{old.name} is gone"
        elif new.kind != old.kind and (old.kind, new.kind) != (old.KEYWORD_ONLY, old.POSITIONAL_OR_KEYWORD):
            yield f"{old.name} is passed in another way"
        elif old.kind == old.POSITIONAL_OR_KEYWORD and places.index(old.name) != place:
            yield f"{old.name} has moved"
        elif old.default is not old.empty and new.default != old.default:
            yield f"{old.name} has another default"
    for new in now.parameters.values():
        is_needed = new.default is new.empty and new.kind not in (new.VAR_POSITIONAL, new.VAR_KEYWORD)
        if is_needed and new.name not in then.parameters:
            yield f"{new.name} is new and has no default"


def broken_promises(line):
    name, _, arguments = line.partition("(")
    module, path = name.split(":")
    exported, _, member = path.partition(".")
    if exported not in import_module(module).__all__:
        return ["it is not exported"]
    owner = getattr(import_module(module), exported)
    if member and not hasattr(owner, member) and not any(member in inspect.get_annotations(it) for it in owner.mro()):
        return ["it is gone"]
    if not arguments:
        return ["it has become a method"] if inspect.isfunction(getattr(owner, member, None)) else []
    then = inspect.signature(eval(f"lambda {arguments.removesuffix(')')}: None"))
    return list(broken_calls(then, inspect.signature(getattr(owner, member))))


class Released(Case):
    def test_every_name_and_argument_is_still_there(self):
        self.assertTrue(LISTS)
        for line in (line for file in LISTS for line in file.read_text().splitlines()):
            with self.subTest(line):
                self.assertEqual(broken_promises(line), [])

    def test_each_kind_of_break_is_noticed(self):
        for line in [
            "passerby:Crowd",
            "passerby:Event.place",
            "passerby:Simulation.step",
            "passerby:Simulation.signal(self, title)",
            "passerby:Simulation.signal(self)",
            "passerby:Simulation.hold_door(self, open, name)",
            "passerby:Simulation.run(self, until=None, out=())",
            "passerby:Simulation.run(self, until=10, *, out=())",
        ]:
            self.assertTrue(broken_promises(line), line)
