"""Imports a plugin file, and finds its policies."""
from __future__ import annotations

import difflib
import os
import sys
import types

from . import Parameter, Policy, Unit


class Refusal(Exception):
    """A fault that needs no traceback."""


class Plugin:
    """A file and the modules beside it, kept apart from another plugin's of the same names."""
    _active: Plugin | None = None

    def __init__(self, path: str) -> None:
        self.folder = os.path.dirname(os.path.realpath(path))
        self.module = types.ModuleType("poolbench_plugin")
        self.module.__file__ = os.path.abspath(path)
        self._modules = {self.module.__name__: self.module}
        self._search_path = [self.folder, *sys.path]
        self._usual_search_path = sys.path[:]

    def run(self) -> None:
        """Imports the file, and then takes its modules out of sys.modules until activate()."""
        path = str(self.module.__file__)
        with open(path, "rb") as file:
            self.source = file.read()
        known = dict(sys.modules)
        self.activate()
        exec(compile(self.source, path, "exec", dont_inherit=True), vars(self.module))
        self._search_path = sys.path[:]
        self.working_folder = os.getcwd()  # the program returns to its own, and a replay to this
        for name, module in list(sys.modules.items()):
            if name not in known and self._is_own(name, module):
                self._modules[name] = module
        self._deactivate()

    def activate(self) -> None:
        if Plugin._active is not None:
            Plugin._active._deactivate()
        Plugin._active = self
        sys.modules.update(self._modules)
        sys.path[:] = self._search_path

    def _deactivate(self) -> None:
        for name in self._modules:
            sys.modules.pop(name, None)
        sys.path[:] = self._usual_search_path
        Plugin._active = None

    def _is_own(self, name: str, module: types.ModuleType) -> bool:
        """Whether the module is from the plugin's folder, or a folder that it put on the path."""
        folders = {self.folder, *set(self._search_path).difference(self._usual_search_path)}
        starts = tuple(os.path.join(os.path.abspath(folder), name.partition(".")[0]) + ending
                       for folder in folders for ending in "./")
        facts = getattr(module, "__dict__", {})
        places = [facts["__file__"]] if facts.get("__file__") else facts.get("__path__", ())
        return any(f"{os.path.abspath(place)}/".startswith(starts) for place in places)

    def code(self) -> bytes:
        """The source of the plugin and of its own modules, for its digest."""
        parts = [self.source]
        for _, module in sorted(self._modules.items()):
            path = vars(module).get("__file__")
            if module is not self.module and path and os.path.isfile(path):
                with open(path, "rb") as file:
                    parts.append(file.read())
        return b"\0".join(parts)

    def policies(self) -> list[type[Policy]]:
        classes = [each for each in vars(self.module).values()
                   if isinstance(each, type) and issubclass(each, Policy)
                   and each.__module__ == self.module.__name__]
        # A class with no name of its own is a base for the others.
        found = [each for each in dict.fromkeys(classes)
                 if "name" in vars(each) or not each.__subclasses__()]
        if not found:
            raise Refusal("it defines no class that derives from poolbench.Policy")
        for policy in found:
            _check(policy)
        return found


def defines(policy: type[Policy], call: str) -> bool:
    return getattr(policy, call) is not getattr(Policy, call)


def _check(policy: type[Policy]) -> None:
    title = f"the class {policy.__name__}"
    if "name" not in vars(policy):
        raise Refusal(f'{title} needs a name, as in name = "mine"')
    # A misspelt call would never be made, and the counts would look plausible.
    own = {name for base in policy.__mro__ if base not in Policy.__mro__ for name in vars(base)}
    unused = [name for name in vars(Policy) if "_" in name.strip("_") and name not in own
              and name != "explain_state"]  # no count depends on that one
    for name in sorted(own):
        if not name.startswith("_") and not hasattr(Policy, name):
            for meant in difflib.get_close_matches(name, unused, 1, 0.85):
                raise Refusal(f"{title} has '{name}', which is never used; did you mean '{meant}'?")
    for call in "record_load", "evict":
        if not defines(policy, call):
            raise Refusal(f"{title} lacks {call}()")
    for text in "name", "summary", "source", "variant", "history":
        if not isinstance(getattr(policy, text), str):
            raise Refusal(f"the {text} of {title} is no string")
    if not isinstance(policy.parameters, (list, tuple)) or not all(
            isinstance(each, Parameter) and isinstance(each.unit, Unit)
            for each in policy.parameters):
        raise Refusal(f"the parameters of {title} must be a list of integer(...) and real(...)")
    for each in policy.parameters:
        if each.is_integer and each.default % 1 > 0:
            raise Refusal(f"the default of '{each.name}' is no whole number")
    if not policy.uses_hints and any(
            "HATE" in getattr(getattr(getattr(policy, name), "__code__", None), "co_names", ())
            for name in own if hasattr(policy, name)):
        print(f"note: warning: {title} looks for Hint.HATE, but gets only love without "
              "uses_hints = True", file=sys.stderr)
