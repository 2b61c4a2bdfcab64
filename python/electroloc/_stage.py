"""A temporary folder in which dicts and tables become the files that the command reads.

The command's messages name those files, so the stage also puts them back in the user's terms.
"""

import hashlib
import os
import re
import shutil
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from . import _mission
from ._document import Document, Key, dotted, entries, given
from ._errors import InputError, RunError
from ._headings import TIME_HEADINGS
from ._mission import Mission, is_path, path_keys, path_text
from ._streams import Stream, is_list_of_headings, is_table

FILE_STEM = re.compile(r"\w[\w .-]*")


@contextmanager
def staged(streams_beside: str | None = None) -> Iterator["Stage"]:
    """A stage for one command. If that is to write a mission file, the tables are saved beside it."""
    try:
        with tempfile.TemporaryDirectory(prefix="electroloc-") as folder:
            yield Stage(Path(folder).resolve(), streams_beside)
    except OSError as error:
        raise RunError(f"cannot pass files to the engine and back: {error}") from error


class Stage:
    """The files of one command, and what each stands for."""

    def __init__(self, folder: Path, streams_beside: str | None) -> None:
        self.folder = folder
        # Where tables go that must outlast the stage.
        self.lasting = None if streams_beside is None else _streams_folder(streams_beside)
        # All by their paths, as the command spells them.
        self._streams: dict[str, Stream] = {}
        self._documents: dict[str, tuple[str, Document]] = {}
        self._labels: dict[str, str] = {}
        # The tables as they were given, by their real paths.
        self._tables: dict[str, object] = {}
        # By the stem of their result files.
        self.samples: dict[str, Stream] = {}

    def mission(self, mission: object, label: str = "mission") -> str:
        """The path of a mission. One that is a dict is written out, with its tables and its truth."""
        if not isinstance(mission, Mapping):
            return path_text(mission, label, "a path or a dict")
        home = self._home(label)
        path = self._write(home / "mission.yaml", label, self._section(mission, (), home), mission)
        truth = mission.truth if isinstance(mission, Mission) else None
        if isinstance(truth, Mapping):
            self.tables(truth, home / "truth", "truth")
        elif truth is not None and os.path.isdir(path_text(truth, "truth")):
            self._labels[str(home / "truth")] = os.fsdecode(truth)
            shutil.copytree(truth, home / "truth")
        return path

    def scenario(self, scenario: object) -> str:
        """The path or the name of a scenario."""
        if not isinstance(scenario, Mapping):
            return path_text(scenario, "scenario", "a name, a path or a dict")
        return self._write(self._home("scenario") / "scenario.yaml", "scenario", scenario, None)

    def truth_flags(self, truth: object) -> dict[str, object]:
        """For a truth that is a path, one reference track, the tables of a folder by name, or False for none."""
        if truth is None or isinstance(truth, bool):
            return {"no_truth": truth is False}
        if is_path(truth):
            return {"truth": path_text(truth, "truth")}
        home = self._home("truth")
        if isinstance(truth, Mapping) and all(
            is_table(one) or isinstance(one, Mapping | None) for one in truth.values()
        ):
            return {"truth": self.tables(truth, home, "truth")}
        return {"truth": self._save(Stream("truth", truth), home / "truth.csv")}

    def tables(self, tables: Mapping[Any, Any], folder: Path, label: str) -> str:
        """Writes a folder with a CSV file for each name."""
        folder.mkdir(parents=True, exist_ok=True)
        self._labels[str(folder)] = label
        for name, table in given(tables, (label,)).items():
            if not FILE_STEM.fullmatch(name):
                raise InputError(f"{label}: {name!r} cannot be the name of a file")
            path = folder / f"{name.removesuffix('.csv')}.csv"
            if path.exists():
                raise InputError(f"{label}: two tables would be the file {path.name}")
            self._tables[self._save(Stream(f"{label}.{name}", table), path)] = table
        return str(folder)

    def logs(self, tables: Mapping[Any, Any]) -> str:
        """A folder of logs. Beside a mission file, it goes by a digest of them, so that it replaces no others."""
        folder = Path(self.tables(tables, self.folder / "logs", "logs"))
        if self.lasting is None:
            return str(folder)
        files = sorted(folder.iterdir())
        kept = self.lasting / _digest(b"\0".join(os.fsencode(file.name) + file.read_bytes() for file in files))
        shutil.copytree(folder, kept, dirs_exist_ok=True)
        return str(kept)

    def read(self, path: str) -> Mission:
        """A mission that the command wrote, with the user's own tables where it names their files."""
        try:
            return _mission.read(path, lambda path: self._tables.get(path, path))
        except InputError as error:
            raise InputError(self.restate(str(error))) from None

    def output(self, name: str, label: str) -> str:
        """A path for what the user gave none for."""
        self._labels[str(self.folder / name)] = label
        return str(self.folder / name)

    def restate(self, message: str) -> str:
        """With keys and rows in place of temporary files and their lines."""
        if str(self.folder) not in message:
            return message
        paths = sorted([*self._streams, *self._documents, *self._labels], key=len, reverse=True)
        pattern = f"({'|'.join(map(re.escape, paths))})(?::([0-9]+))?"
        return re.sub(pattern, self._place, message) if paths else message

    def restate_json(self, value: Any) -> Any:
        """The same, for all the text in a JSON value."""
        if isinstance(value, dict):
            return {key: self.restate_json(item) for key, item in value.items()}
        if isinstance(value, list):
            return [self.restate_json(item) for item in value]
        return self.restate(value) if isinstance(value, str) else value

    def _place(self, match: re.Match[str]) -> str:
        path, line = match[1], int(match[2]) if match[2] else None
        if path in self._streams:
            return self._streams[path].place(line)
        if path not in self._documents:
            return self._labels[path]
        label, document = self._documents[path]
        key, cause = document.key_on(line or 0), match.string[match.end() :]
        if cause.startswith(": unknown key"):
            key = key[:-1]
        # Most causes start with their key.
        is_named = not key or cause.startswith((f": {key[0]}.", f": {key[0]}:"))
        return label if is_named else f"{label}: {dotted(key)}"

    def _home(self, label: str) -> Path:
        home = Path(tempfile.mkdtemp(dir=self.folder))
        self._labels[str(home)] = label
        return home

    def _write(self, path: Path, label: str, keys: Mapping[Any, Any], source: object) -> str:
        document = Document(keys, source.guesses if isinstance(source, Mission) else {})
        path.write_text(document.text(), encoding="utf-8")
        self._documents[str(path)] = label, document
        return str(path)

    def _section(self, mapping: Mapping[Any, Any], key: Key, home: Path) -> dict[str, Any]:
        """The same keys, with a path for each table, and each path leading on from the working directory."""
        section, paths = entries(mapping, key), path_keys(key, mapping)
        # Among robots, sensors and tables of samples, `file` may be a name like any other.
        has_names = key in [("explorers",), ("beacons",)] or (len(key) == 3 and key[2] in ("fixes", "samples"))
        if key and not has_names and not paths and section.get("file") is not None:
            section["file"] = self._stream(section, key, home)
        for name, value in section.items():
            if name in paths:
                section[name] = os.path.join(os.getcwd(), os.fsdecode(value))
            elif name != "columns" and (is_table(value) or _is_bare_stream(value)):
                section[name] = self._section({"file": value}, (*key, name), home)
            elif isinstance(value, Mapping):
                section[name] = self._section(value, (*key, name), home)
        return section

    def _stream(self, section: dict[str, Any], key: Key, home: Path) -> str:
        """Saves the table of a section, and gives its path from `home`."""
        table, naming = section["file"], section.get("columns")
        is_of_samples = len(key) == 4 and key[2] == "samples"
        stream = Stream(dotted(key), table, naming, is_of_samples=is_of_samples)
        if is_list_of_headings(naming):
            del section["columns"]
            table = {column.heading: column.values for column in stream.columns}
        if is_of_samples:
            self.samples[f"{key[1]}_{key[3]}"] = stream
        path = self._save(stream, home / f"{len(self._streams)}.csv")
        if self.lasting is not None:
            path = _keep(Path(path), self.lasting, key)
        self._tables[path] = table
        # The command keeps a relative path relative, so that the file and its tables can move together.
        relative = os.path.relpath(path, home) if Path(path).drive == home.drive else path
        self._streams[os.path.join(home, relative)] = stream
        return relative

    def _save(self, stream: Stream, path: Path) -> str:
        try:
            with path.open("w", encoding="utf-8", newline="") as file:
                file.writelines(stream.text())
        except UnicodeError as error:
            raise InputError(f"{stream.key}: some of its text is not Unicode: {error}") from None
        self._streams[str(path)] = stream
        return str(path)


def _is_bare_stream(value: object) -> bool:
    """Whether a dict is one of arrays. No section of a mission has a list of times."""
    times = [value.get(heading) for heading in TIME_HEADINGS] if isinstance(value, Mapping) else []
    return any(isinstance(one, list | tuple | range) or getattr(one, "ndim", 0) > 0 for one in times)


def _streams_folder(mission_file: str) -> Path:
    path = Path(mission_file).resolve()
    return path.parent / f"{path.stem}_streams"


def _keep(path: Path, folder: Path, key: Key) -> str:
    """Moves a table to a lasting folder. Its name ends in a digest, so that it replaces no other table."""
    stem = re.sub(r"\W", "_", "_".join(key[1:] or key))
    folder.mkdir(parents=True, exist_ok=True)
    return str(shutil.move(path, folder / f"{stem}_{_digest(path.read_bytes())}.csv"))


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:12]
