"""Finds the files behind what a user names: a file, a folder, an archive or a pattern."""

import glob
import io
import lzma
import os
import re
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import ExitStack
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PurePath, PurePosixPath
from typing import Self

from kg_rz.common import progress
from kg_rz.common.errors import InputError
from kg_rz.common.wording import counted, some

from . import limits

# What operating systems, editors and annotation tools leave among the data.
_CLUTTER = re.compile(
    r"[.~].*|__macosx|thumbs\.db|desktop\.ini|(readme|licen[cs]e|copying|changelog)(\..*)?"
    r"|.*\.(conf|dtd|xsd)",
    re.IGNORECASE,
)
_OFFICE_PARTS = {"[Content_Types].xml", "mimetype"}
_ZIP = b"PK\x03\x04"
_TAR = re.compile(r"\.(tar(\.(gz|bz2|xz))?|tgz)$", re.IGNORECASE)
_DAMAGE = (zipfile.BadZipFile, tarfile.TarError, EOFError, ValueError, zlib.error, lzma.LZMAError)
_FAULTS = (OSError, RuntimeError, limits.LimitError, *_DAMAGE)


@dataclass(frozen=True)
class File:
    """A file that was found, and a function to `fetch` its bytes.

    `path` is for messages, as the user would write it. A stored graph identifies the file by its
    `full_path`.
    """

    path: PurePath
    full_path: str
    fetch: Callable[[], bytes]
    #: Where it lies, if it is a file of its own on the disk.
    on_disk: Path | None = None

    @classmethod
    def at(cls, path: Path, full_path: str = "") -> Self:
        """A file on the disk."""
        return cls(path, full_path, partial(_bytes_of, path), path)

    @property
    def size_on_disk(self) -> int:
        """Its bytes there, or 0 if it is no file on the disk that could be read twice."""
        try:
            return self.on_disk.stat().st_size if self.on_disk and self.on_disk.is_file() else 0
        except OSError:
            return 0

    def read(self) -> bytes:
        try:
            return self.fetch()
        except FileNotFoundError:
            problem = "there is no such file. Check the path."
        except limits.LimitError as error:
            problem = str(error)
        except _DAMAGE:
            problem = "the archive is damaged or cut short. Get it again."
        except RuntimeError:  # which is how zipfile refuses
            problem = "this has a password, or is packed in an unknown way. Unpack it first."
        except OSError as error:
            problem = f"{error.strerror or error}. Check the path and its permissions."
        raise InputError(f"{self.path}: {problem}")


@dataclass(frozen=True)
class Upload:
    """A file that is given as bytes. Its `name` identifies it, and is never opened as a path."""

    name: str
    data: bytes


class Finder(ExitStack):
    """Finds files. As a context manager, it keeps archives open while their files are read."""

    def __init__(self) -> None:
        super().__init__()
        #: The full paths of the files in each folder and each archive.
        self.listings: dict[str, set[str]] = {}
        self._clutter: list[str] = []

    def __enter__(self) -> Self:
        return self

    def find(self, names: Iterable[str | os.PathLike[str] | Upload]) -> list[File]:
        """Each file once: in the order given and, within a folder, by name."""
        found: dict[str, File] = {}
        for given in names:
            if isinstance(given, Upload):
                name, files = given.name, self._held(given.name, given.data)
            else:
                name = os.fspath(given)
                files = [file for path in _matches(name) for file in self._within(Path(path))]
            if not files:
                raise InputError(f"{name}: there are no files to read in it. Check the path.")
            found |= {file.full_path: file for file in files}
        if self._clutter:
            passed = counted(len(self._clutter), "file"), some(self._clutter)
            progress.log.warning("Passed over %s by name, as holding no data: %s.", *passed)
        return list(found.values())

    def _held(self, name: str, data: bytes) -> list[File]:
        """Return the files of an upload: the members of an archive, or else the upload itself."""
        whole = File(PurePosixPath(name), f"upload:{name}", lambda: data)
        try:
            if _TAR.search(name):
                return self._listed(whole.full_path, self._tar(whole))
            return self._unzipped(whole, io.BytesIO(data)) if data.startswith(_ZIP) else [whole]
        except _FAULTS as error:
            return [File(whole.path, whole.full_path, partial(_fail, error))]

    def _unzipped(self, whole: File, source: Path | io.BytesIO) -> list[File]:
        archive = self.enter_context(zipfile.ZipFile(source))
        if _OFFICE_PARTS & set(archive.namelist()):
            return [whole]
        size = source.stat().st_size if isinstance(source, Path) else len(source.getvalue())
        limits.require_growth(size, sum(member.file_size for member in archive.infolist()))
        members = (member for member in archive.infolist() if not member.is_dir())
        fetchers = {m.filename: partial(limits.member_of, archive, m) for m in members}
        return self._listed(whole.full_path, self._members(whole, fetchers))

    def _within(self, path: Path, full: str | None = None) -> list[File]:
        full = full or str(path.resolve())
        whole = File.at(path, full)
        try:
            if path.is_dir():
                return self._listed(full, self._folder(path, full))
            if _TAR.search(path.name):
                return self._listed(full, self._tar(whole))
            if path.suffix.lower() == ".zip" or (path.is_file() and _starts_like_zip(path)):
                return self._unzipped(whole, path)
        except _FAULTS as error:
            if path.suffix.lower() not in (".xlsx", ".xlsm", ".xlsb", ".ods"):
                return [File(path, full, partial(_fail, error))]
        return [whole]

    def _folder(self, path: Path, full: str) -> Iterator[File]:
        for entry in sorted(os.scandir(path), key=lambda entry: _natural(entry.name)):
            # A link to a folder could lead in a circle, and a pipe would never end.
            is_folder = entry.is_dir(follow_symlinks=False)
            if _CLUTTER.fullmatch(entry.name) or not (is_folder or entry.is_file()):
                self._clutter.append(entry.name)
            else:
                own = None if entry.is_symlink() else full + os.sep + entry.name
                yield from self._within(path / entry.name, own)

    def _tar(self, whole: File) -> Iterator[File]:
        """Read all files of a tar now, since a compressed tar has no random access."""
        packed = whole.fetch()
        with tarfile.open(fileobj=io.BytesIO(limits.unpacked(packed)), mode="r:") as archive:
            members = [member for member in archive if member.isfile()]
            limits.require_growth(len(packed), sum(member.size for member in members))
            contents = {m.name: file.read() for m in members if (file := archive.extractfile(m))}
        return self._members(whole, {name: partial(bytes, data) for name, data in contents.items()})

    def _members(self, whole: File, fetchers: Mapping[str, Callable[[], bytes]]) -> Iterator[File]:
        for name in sorted(fetchers, key=_natural):
            parts = PurePosixPath(name.replace("\\", "/").lstrip("/")).parts
            if any(_CLUTTER.fullmatch(part) for part in parts if part != ".."):
                self._clutter.append(parts[-1])
            else:
                full = os.sep.join([whole.full_path, *parts])  # noqa: PTH118
                yield File(whole.path.joinpath(*parts), full, fetchers[name])

    def _listed(self, container: str, files: Iterable[File]) -> list[File]:
        files = list(files)
        self.listings[container] = {file.full_path for file in files}
        return files


def _matches(name: str) -> list[str]:
    """Expand a pattern, since shells on Windows do not. A name that exists is taken as it is."""
    if os.path.lexists(name) or not re.search(r"[*?[]", name):
        return [name]
    # Not Path.glob, which takes no absolute pattern.
    found = glob.glob(str(Path(name).expanduser()), recursive=True)  # noqa: PTH207
    if not found:
        raise InputError(f"{name}: no file fits this pattern. Check the path.")
    return sorted(found, key=_natural)


def _natural(name: str) -> tuple[str, str]:
    """Return a sort key by which `2` comes before `10`."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(20), name), name


def _starts_like_zip(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(4) == _ZIP


def _bytes_of(path: Path) -> bytes:
    """Read a file, checking the size limit on the way, since a pipe does not tell its size."""
    limits.require_size(size := path.stat().st_size)
    with path.open("rb") as file:
        whole = io.BytesIO(file.read(size))
        whole.seek(0, io.SEEK_END)
        while piece := file.read(limits.MB):
            limits.require_size(whole.tell() + whole.write(piece))
    return whole.getvalue()


def _fail(error: BaseException) -> bytes:
    raise error
