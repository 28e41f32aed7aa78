"""The public surface of whichever hcbench is on the path.

To record a release, run this file with its code, on its checkout: python surface.py CHECKOUT > surface.json
"""

import argparse
import importlib
import inspect
import json
import re
import sys
from pathlib import Path

import yaml

from hcbench import datasets
from hcbench.core.resources import project_file

MODULES = ("", ".datasets", ".datasets.prepare", ".estimators", ".io", ".metrics", ".study.anova")


def signatures():
    """The parameters of each public function, class and method, in order; a default is marked by "="."""
    found = {}
    for module in (importlib.import_module(f"hcbench{name}") for name in MODULES):
        own = [
            name
            for name, value in vars(module).items()
            if getattr(value, "__module__", "") == module.__name__
        ]
        for name in (name for name in getattr(module, "__all__", own) if not name.startswith("_")):
            value = getattr(module, name)
            members = inspect.getmembers(value, inspect.isroutine) if inspect.isclass(value) else []
            ours = [
                (f".{key}", member) for key, member in members if "hcbench" in str(inspect.getmodule(member))
            ]
            for suffix, function in [("", value), *ours]:
                if callable(function) and "._" not in suffix and not _is_error(function):
                    found[f"{module.__name__}.{name}{suffix}"] = _parameters(function)
    return found


def _is_error(value):
    return inspect.isclass(value) and issubclass(value, Exception)


def _parameters(function):
    return [
        "*" * (each.kind is each.KEYWORD_ONLY) + name + "=" * (each.default is not each.empty)
        for name, each in inspect.signature(function).parameters.items()
        if each.kind not in (each.VAR_POSITIONAL, each.VAR_KEYWORD)
    ]


def names():
    """Every flag, config key, and data set with its parameters."""
    found = [f"{name} {key}" for name in datasets.names() for key in ["", *datasets.parameters(name)]]
    for command in ("cluster", "compare", "fetch", "plan"):
        importlib.import_module(f"hcbench.cli.{command}").add_arguments(parser := argparse.ArgumentParser())
        for action in parser._actions:
            found += [
                f"{command} {flag} {value}"
                for flag in action.option_strings
                for value in action.choices or [""]
            ]
    schema = yaml.safe_load(project_file("workflow/schemas/config.schema.yaml").read_text())
    for key in ("datasets", "variants"):
        found += [f"{key}.{name}" for name in schema["$defs"][key]["additionalProperties"]["properties"]]
    return sorted(name.strip() for name in [*found, *schema["properties"]])


def examples(checkout, language):
    """The manual's examples, by page."""
    pages = [checkout / "README.md", *sorted(checkout.glob("docs/**/*.md"))]
    found = {
        page.stem: re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.M | re.S) for page in pages
    }
    return {name: blocks for name, blocks in found.items() if blocks}


if __name__ == "__main__":
    checkout = Path(sys.argv[1])
    configs = {name: [(checkout / f"config/{name}.yaml").read_text()] for name in ("paper", "smoke")}
    configs["default"] = [(checkout / "config/config.yaml").read_text()]
    manual = {"python": examples(checkout, "python"), "yaml": examples(checkout, "yaml") | configs}
    parts = {"signatures": signatures(), "names": names(), **manual}
    print("{\n" + ",\n".join(f"{json.dumps(key)}: {json.dumps(part)}" for key, part in parts.items()) + "\n}")
