"""Bytes from a file or a pipe, unpacked on the way and held to the limit on their growth."""

import bz2
import gzip
import lzma
import os
import re
import shutil
import tempfile
import zipfile
import zlib
from contextlib import ExitStack
from pathlib import PurePosixPath
from typing import Any, cast

from ...protocol.errors import BadInputError
from .limits import MAX_PACKING_DEPTH, MAX_UNPACKED_RATIO, UNPACKED_ALLOWANCE

BLOCK_BYTES = 2**20
# Small, since what has been used of the packed data sets the limit on the unpacked.
_PACKED_BYTES = 2**12

_PACKINGS = {
    "gzip": re.compile(rb"\x1f\x8b"),
    "bzip2": re.compile(rb"BZh[1-9](1AY&SY|\x17rE8P\x90)"),
    "xz": re.compile(rb"\xfd7zXZ\x00"),
    "zip": re.compile(rb"PK(\x03\x04|\x05\x06)"),
}
_DECOMPRESSORS: dict[str, Any] = {"bzip2": bz2.BZ2Decompressor, "xz": lzma.LZMADecompressor}
_DAMAGE = (OSError, EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile)
_NOT_DATA = re.compile(r"(^|/)(__MACOSX/|\.|readme|licen[cs]e|citation|thumbs\.db|meta\.)", re.I)
_GRAPH_NAME = re.compile(r"\.(mtx|graph|metis|col|clq|gr|net|gml|graphml|edges)$|(^|/)out\.", re.I)


class Bytes:
    """A binary file that can be looked into without being used up, even if it is a pipe."""

    def __init__(
        self, file: Any, name: str, packing: str = "", outer: "Bytes | None" = None
    ) -> None:
        self.file, self.name, self.packing = file, name, packing
        self.outermost: Bytes = outer.outermost if outer else self
        self.used = self._unpacked = 0
        self._ahead = memoryview(b"")

    def peek(self, size: int) -> bytes:
        """Return what has arrived and is unread, after waiting for `size` bytes or the end."""
        self._wait_for(size)
        return bytes(self._ahead[: max(size, BLOCK_BYTES)])

    def read(self, size: int = BLOCK_BYTES) -> bytes:
        """Return up to `size` bytes as soon as there are any, and none only at the end."""
        self._wait_for(1)
        data, self._ahead = bytes(self._ahead[:size]), self._ahead[size:]
        self.used += len(data)
        return data

    def _wait_for(self, size: int) -> None:
        while len(self._ahead) < size and (more := self._take()):
            self._ahead = memoryview(bytes(self._ahead) + more)

    def _take(self) -> bytes:
        if not self.packing:
            return self.file.read1(BLOCK_BYTES)
        # Data that grows too fast is held back, so that none of a bomb is parsed.
        pieces = []
        while piece := self._inflate():
            pieces.append(piece)
            self._unpacked += len(piece)
            if self._unpacked <= MAX_UNPACKED_RATIO * self.outermost.used:
                break
            if self._unpacked > UNPACKED_ALLOWANCE:
                raise _too_large(self.name, self.packing)
        return b"".join(pieces)

    def _inflate(self) -> bytes:
        try:
            return self.file.read1(BLOCK_BYTES)
        except _DAMAGE as error:
            fault = "is cut short" if isinstance(error, EOFError) else f"is damaged ({error})"
            raise BadInputError(f"{self.name}: the {self.packing} data {fault}") from None


class _Streams:
    """bzip2 or xz streams end to end. `bz2.open` and `lzma.open` would drop a damaged last one."""

    def __init__(self, packed: Bytes, new_decompressor: Any) -> None:
        self._packed, self._new = packed, new_decompressor
        self._stream = new_decompressor()

    def read1(self, size: int) -> bytes:
        while True:
            more = b""
            if self._stream.eof:
                more = self._stream.unused_data.lstrip(b"\0")
                while not more and self._packed.peek(1):
                    more = self._packed.read(_PACKED_BYTES).lstrip(b"\0")
                if not more:
                    return b""
                self._stream = self._new()
            elif self._stream.needs_input and not (more := self._packed.read(_PACKED_BYTES)):
                raise EOFError
            if data := self._stream.decompress(more, size):
                return data


def unpack(data: Bytes, filename: str, stack: ExitStack) -> tuple[Bytes, str]:
    """Return the bytes inside every layer of packing, and the name of the file that they are."""
    for _ in range(MAX_PACKING_DEPTH + 1):
        # A live pipe of plain text must not be kept waiting for bytes that tell nothing.
        start = data.peek(10) if data.peek(1)[:1] in (b"\x1f", b"B", b"\xfd", b"P") else b""
        packing = next((name for name, magic in _PACKINGS.items() if magic.match(start)), None)
        if packing is None:
            return data, re.sub(r"(?i)(\.(gz|bz2|xz|zip))+$", "", filename)
        if packing == "zip":
            inner, member = _open_member(data, stack)
            if member is None:
                return Bytes(inner, data.name), filename
            filename = member
        elif packing == "gzip":
            inner = stack.enter_context(gzip.GzipFile(fileobj=cast(Any, data)))
        else:
            inner = _Streams(data, _DECOMPRESSORS[packing])
        data = Bytes(inner, data.name, packing, data)
    raise BadInputError(f"{data.name}: packed more than the limit of {MAX_PACKING_DEPTH} times")


def seekable(data: Bytes, stack: ExitStack) -> tuple[Any, int]:
    """Return the unread data as a file that can be read in any order, and its size."""
    file = data.file
    if data.packing or not file.seekable():
        file = stack.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
        shutil.copyfileobj(data, file)
    size = file.seek(0, os.SEEK_END)
    file.seek(0)
    return file, size


def check_growth(name: str, packing: str, packed: int, unpacked: int) -> None:
    if unpacked > max(UNPACKED_ALLOWANCE, MAX_UNPACKED_RATIO * packed):
        raise _too_large(name, packing)


def _open_member(data: Bytes, stack: ExitStack) -> tuple[Any, str | None]:
    """Return the one graph in a zip, and its name. numpy's zip of arrays is returned whole."""
    file, size = seekable(data, stack)
    try:
        archive = stack.enter_context(zipfile.ZipFile(file))
        members = archive.infolist()
        if len(members) > 1 and all(each.filename.endswith(".npy") for each in members):
            for each in members:
                _check_method(each, data.name)
            check_growth(data.name, "zip", size, sum(each.file_size for each in members))
            file.seek(0)
            return file, None
        member = _only_graph(archive, data.name)
        _check_method(member, data.name)
        data.used = min(member.compress_size, size)
        check_growth(data.name, "zip", data.used, member.file_size)
        return stack.enter_context(archive.open(member)), PurePosixPath(member.filename).name
    except BadInputError:
        raise
    except (*_DAMAGE, ValueError, NotImplementedError, OverflowError) as error:
        raise BadInputError(f"{data.name}: the zip is damaged or cut short ({error})") from None


def _only_graph(archive: zipfile.ZipFile, name: str) -> zipfile.ZipInfo:
    if {"[Content_Types].xml", "mimetype"} & set(archive.namelist()):
        raise BadInputError(f"{name}: this is a workbook or a document; save the edges as CSV")
    if any(member.endswith("/data.pkl") for member in archive.namelist()):
        raise BadInputError(f"{name}: this is a PyTorch file; save the edges with numpy.save")
    files = [
        member
        for member in archive.infolist()
        if not member.filename.endswith("/") and not _NOT_DATA.search(member.filename)
    ]
    graphs = [member for member in files if _GRAPH_NAME.search(member.filename)]
    stems = {PurePosixPath(member.filename).stem for member in graphs}
    # Collections put a description, karate.txt, beside karate.gml.
    files = [m for m in files if PurePosixPath(m.filename).name not in {f"{s}.txt" for s in stems}]
    if len(files) != 1:
        listed = ", ".join(repr(member.filename) for member in files[:5]) or "no graph"
        raise BadInputError(f"{name}: a zip must hold one graph, and this holds {listed}")
    return files[0]


def _check_method(member: zipfile.ZipInfo, name: str) -> None:
    if member.flag_bits & 1:
        raise BadInputError(f"{name}: the zip is encrypted; unpack it first")
    # zipfile unpacks the other methods without a bound on memory.
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise BadInputError(f"{name}: the zip uses a method other than deflate; unpack it first")


def _too_large(name: str, packing: str) -> BadInputError:
    remedy = "save it as CSV" if packing == "Parquet" else "unpack it first"
    return BadInputError(
        f"{name}: the {packing} data unpacks to more than the limit of {MAX_UNPACKED_RATIO} times "
        f"its size; if that is meant, {remedy}"
    )
