#!/usr/bin/env python3
"""Start a ROS 2 XML launch file where `ros2 launch` is absent.

    electroloc-launch [--show-args] [PACKAGE] FILE [NAME:=VALUE ...]

It knows the part of the format that this project uses, and refuses the rest rather than guess.
The exit status is 2 for a file it refuses, and otherwise that of the first node to fail.
"""

import contextlib
import os
import re
import shlex
import signal
import subprocess
import sys
import tempfile
import time
import xml.etree.ElementTree as ET
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

import yaml

CONDITIONS = {"if", "unless"}
NODE_OPTIONS = {"name", "namespace", "args", "output", "on_exit", "respawn", "respawn_delay", "sigterm_timeout"}
# Per tag: its required attributes, its optional ones, and the tags it may hold.
SYNTAX: dict[str, tuple[set[str], set[str], set[str]]] = {
    "launch": (set(), set(), {"arg", "let", "group", "include", "node"}),
    "group": (set(), CONDITIONS, {"let", "group", "include", "node"}),
    "arg": ({"name"}, {"default", "description", "value"}, set()),
    "let": ({"name", "value"}, CONDITIONS, set()),
    "include": ({"file"}, CONDITIONS, {"arg"}),
    "node": ({"pkg", "exec"}, CONDITIONS | NODE_OPTIONS, {"param", "remap"}),
    "param": (set(), {"name", "value", "type", "from"}, set()),
    "remap": ({"from", "to"}, set(), set()),
}
# The one Python launch file of the project. The supervisor follows its rule without running it.
ENDING = "ending.launch.py"
BAD_INPUT = 2
SUBSTITUTION = re.compile(r"\$\(([^$()]*)\)")


class Refusal(Exception):
    """The launch file, or the command line, cannot be used."""


@dataclass
class Process:
    """One node: how to start it, and its state once started."""

    name: str
    command: list[str]
    ends_launch: bool
    respawn_delay: float | None
    patience: float
    ends_on_refusal: bool = False
    child: subprocess.Popen[bytes] | None = None
    start_at: float | None = 0.0

    def signal(self, number: int) -> None:
        if self.child:
            self.child.send_signal(number)


def package_prefix(package: str) -> Path:
    for prefix in filter(None, os.environ.get("AMENT_PREFIX_PATH", "").split(":")):
        if Path(prefix, "share/ament_index/resource_index/packages", package).exists():
            return Path(prefix)
    raise Refusal(f"the package `{package}` was not found: source its install space")


def boolean(text: str) -> bool:
    if text.lower() not in ("true", "1", "false", "0"):
        raise Refusal(f"`{text}` is neither true nor false")
    return text.lower() in ("true", "1")


def check_syntax(element: ET.Element) -> None:
    required, optional, children = SYNTAX[element.tag]
    for name in element.attrib.keys() - required - optional:
        raise Refusal(f"the attribute `{name}` of <{element.tag}> is not supported")
    for name in required - element.attrib.keys():
        raise Refusal(f"<{element.tag}> needs the attribute `{name}`")
    for child in element:
        if child.tag not in children:
            raise Refusal(f"<{child.tag}> inside <{element.tag}> is not supported")
        check_syntax(child)


def parse(file: Path) -> ET.Element:
    try:
        root = ET.parse(file).getroot()
    except (OSError, ET.ParseError) as error:
        raise Refusal(str(error)) from error
    if root.tag != "launch":
        raise Refusal("the outer tag must be <launch>")
    check_syntax(root)
    return root


@dataclass
class Reader:
    """Turns one launch file into processes."""

    file: Path
    scratch: Path
    variables: dict[str, str]
    declared: set[str] = field(default_factory=set)

    def read(self) -> list[Process]:
        try:
            return list(self.actions(parse(self.file)))
        except (Refusal, ValueError, yaml.YAMLError) as error:
            raise Refusal(f"{self.file}: {error}") from error

    def actions(self, parent: ET.Element) -> Iterator[Process]:
        for element in filter(self.enabled, parent):
            if element.tag == "arg":
                self.declare(element)
            elif element.tag == "let":
                self.variables[element.attrib["name"]] = self.text(element, "value")
            elif element.tag == "group":
                yield from Reader(self.file, self.scratch, dict(self.variables), self.declared).actions(element)
            elif element.tag == "include":
                self.variables.update({arg.attrib["name"]: self.text(arg, "value") for arg in element})
                yield from self.include(Path(self.text(element, "file")))
            else:
                yield self.node(element)

    def include(self, file: Path) -> list[Process]:
        if file.name != ENDING:
            return Reader(file, self.scratch, self.variables, self.declared).read()
        self.declared.add("ends_with")
        self.variables.setdefault("ends_with", "")
        return []

    def enabled(self, element: ET.Element) -> bool:
        return boolean(self.text(element, "if", "true")) and not boolean(self.text(element, "unless", "false"))

    def declare(self, arg: ET.Element) -> None:
        name = arg.attrib["name"]
        self.declared.add(name)
        if "value" in arg.attrib:
            raise Refusal(f"the argument `{name}` takes `default`, not `value`")
        if name not in self.variables:
            if "default" not in arg.attrib:
                raise Refusal(f"give {name}:=... ({arg.get('description', 'a required argument')})")
            self.variables[name] = self.text(arg, "default")

    def text(self, element: ET.Element, attribute: str, default: str = "") -> str:
        raw = element.get(attribute, default)
        if "$(" in SUBSTITUTION.sub("", raw):
            raise Refusal(f"the nested or unclosed substitution in `{raw}` is not supported")
        return SUBSTITUTION.sub(lambda found: self.substitute(found[1]), raw)

    def substitute(self, expression: str) -> str:
        match shlex.split(expression):
            case ["var", name] if name in self.variables:
                return self.variables[name]
            case ["var", name]:
                raise Refusal(f"the variable `{name}` is not set")
            case ["env", name, default]:
                return os.environ.get(name, default)
            case ["dirname"]:
                return str(self.file.resolve().parent)
            case ["find-pkg-share", package]:
                return str(package_prefix(package) / "share" / package)
        raise Refusal(f"the substitution $({expression}) is not supported")

    def node(self, node: ET.Element) -> Process:
        package, executable = self.text(node, "pkg"), self.text(node, "exec")
        program = package_prefix(package) / "lib" / package / executable
        if not os.access(program, os.X_OK):
            raise Refusal(f"the package `{package}` has no executable `{executable}`")
        if node.get("on_exit", "shutdown") != "shutdown":
            raise Refusal("on_exit can only be `shutdown`")
        command = [str(program), *shlex.split(self.text(node, "args")), "--ros-args"]
        if name := self.text(node, "name"):
            command += ["-r", f"__node:={name}"]
        if namespace := self.text(node, "namespace").strip("/"):
            command += ["-r", f"__ns:=/{namespace}"]
        for param in node.findall("param"):
            command += ["--params-file", self.parameter_file(param)]
        for remap in node.findall("remap"):
            command += ["-r", f"{self.text(remap, 'from')}:={self.text(remap, 'to')}"]
        respawns = boolean(self.text(node, "respawn", "false"))
        delay = float(self.text(node, "respawn_delay", "0")) if respawns else None
        patience = float(self.text(node, "sigterm_timeout", self.variables.get("sigterm_timeout", "5")))
        return Process(name or executable, command, "on_exit" in node.attrib, delay, patience)

    def parameter_file(self, param: ET.Element) -> str:
        if param.attrib.keys() == {"from"}:
            if not Path(path := self.text(param, "from")).is_file():
                raise Refusal(f"the parameter file {path} does not exist")
            return path
        if param.attrib.keys() - {"type"} != {"name", "value"} or param.get("type", "str") != "str":
            raise Refusal('<param> takes `from`, or `name` and `value` and optionally type="str"')
        text = self.text(param, "value")
        value = text if "type" in param.attrib or not text else yaml.safe_load(text)
        with tempfile.NamedTemporaryFile("w", dir=self.scratch, suffix=".yaml", delete=False) as file:
            yaml.safe_dump({"/**": {"ros__parameters": {param.attrib["name"]: value}}}, file)
        return file.name


@dataclass
class Supervisor:
    """Starts the processes, restarts those that ask for it, and stops them all together."""

    processes: list[Process]
    stopping_since: float | None = None
    status: int = 0

    def run(self) -> int:
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            signal.signal(number, lambda received, _: self.stop(received))
        while any(process.child or process.start_at is not None for process in self.processes):
            for process in self.processes:
                self.tend(process)
            time.sleep(0.05)
        return self.status

    def stop(self, number: int) -> None:
        if self.stopping_since is None:
            self.stopping_since = time.monotonic()
            for process in self.processes:
                process.start_at = None
                process.signal(signal.SIGINT if number == signal.SIGINT else signal.SIGTERM)

    def tend(self, process: Process) -> None:
        now = time.monotonic()
        if process.child is None:
            if process.start_at is not None and now >= process.start_at:
                process.child, process.start_at = subprocess.Popen(process.command, stdin=subprocess.DEVNULL), None
                say(f"{process.name} started with pid {process.child.pid}")
        elif (status := process.child.poll()) is not None:
            process.child = None
            self.ended(process, status)
        elif self.stopping_since is not None and now > self.stopping_since + process.patience:
            process.signal(signal.SIGKILL if now > self.stopping_since + process.patience + 5 else signal.SIGTERM)

    def ended(self, process: Process, status: int) -> None:
        say(f"{process.name} finished cleanly" if status == 0 else f"{process.name} died with status {status}")
        is_final = process.ends_launch or (process.ends_on_refusal and status == BAD_INPUT)
        if process.respawn_delay is not None and self.stopping_since is None and not is_final:
            process.start_at = time.monotonic() + process.respawn_delay
            return
        self.status = self.status or (status if status >= 0 else 128 - status)
        if is_final:
            self.stop(signal.SIGINT)


def follow_ending(processes: list[Process], last: list[str]) -> None:
    for process in processes:
        program = Path(process.command[0])
        if program.parent.name == "electroloc":
            process.ends_on_refusal = True
            process.ends_launch |= program.name in last


def say(message: str) -> None:
    with contextlib.suppress(OSError):  # A closed terminal must not orphan the nodes.
        print(f"[launch] {message}", file=sys.stderr, flush=True)


def locate(words: list[str]) -> Path:
    match words:
        case [file]:
            return Path(file)
        case [package, file]:
            return package_prefix(package) / "share" / package / "launch" / file
    raise Refusal(f"name one launch file\n\n{__doc__}")


def launch(words: list[str]) -> int:
    given = dict(word.split(":=", 1) for word in words if ":=" in word)
    file = locate([word for word in words if ":=" not in word and word not in ("-s", "--show-args")])
    if {"-s", "--show-args"} & set(words):
        for arg in parse(file).findall("arg"):
            print(f"{arg.get('name')} (default: {arg.get('default', 'none')!r})\n    {arg.get('description', '')}")
        return 0
    with tempfile.TemporaryDirectory(prefix="launch_params_") as scratch:
        reader = Reader(file, Path(scratch), dict(given))
        processes = reader.read()
        for name in given.keys() - reader.declared:
            raise Refusal(f"{file} has no argument `{name}`; it has {', '.join(sorted(reader.declared))}")
        if "ends_with" in reader.declared:
            follow_ending(processes, reader.variables.get("ends_with", "").split(","))
        return Supervisor(processes).run()


if __name__ == "__main__":
    if {"-h", "--help"} & set(sys.argv):
        print(__doc__)
        sys.exit(0)
    try:
        sys.exit(launch(sys.argv[1:]))
    except Refusal as refusal:
        say(f"error: {refusal}")
        sys.exit(2)
