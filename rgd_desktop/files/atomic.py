"""Writing a file beside its target and renaming it into place, so that a failure loses nothing."""

import errno
import os
import secrets
import shutil
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from solver.errors import UserError

_NO_PERMISSION = (
    "it is open in another program, such as Excel, or you may not write there. "
    "Close it, or choose another name or folder"
)
_NO_FOLDER = "its folder does not exist. Create the folder, or choose another"
_CAUSES = {
    errno.ENOSPC: "the disk is full. Free some space, or choose another disk",
    errno.EDQUOT: "your disk quota is used up. Free some space, or choose another disk",
    errno.EACCES: _NO_PERMISSION,
    errno.EPERM: _NO_PERMISSION,
    errno.EBUSY: _NO_PERMISSION,
    errno.EROFS: "the disk is read-only. Choose another folder",
    errno.ENOENT: _NO_FOLDER,
    errno.ENOTDIR: _NO_FOLDER,
    errno.EISDIR: "that is the name of a folder. Give a file name",
    errno.ENAMETOOLONG: "the name is too long. Choose a shorter one",
}


class WriteError(UserError):
    """A file was not written. Whatever had that name before is unchanged."""


@contextmanager
def replacing(path: Path, *, keep: Iterable[Path | None] = ()) -> Iterator[Path]:
    """Yield a temporary path to write, which becomes `path` if the block ends well.

    `keep` lists the inputs, which are never replaced.
    """
    with _temporary_beside(path, keep) as (temporary, target):
        yield temporary
        _finish(temporary, target)
        temporary.replace(target)


def write_together(
    writers: Mapping[Path, Callable[[Path], object]],
    *,
    keep: Sequence[Path | None] = (),
    obsolete: Iterable[Path] = (),
) -> list[Path]:
    """Replace all of these files and delete the obsolete ones, or else change nothing.

    Each writer is called with a temporary path to write.
    """
    with ExitStack() as temporaries:
        moves: list[tuple[Path | None, Path]] = []
        for path, write in writers.items():
            temporary, target = temporaries.enter_context(_temporary_beside(path, keep))
            with _explained(path):
                write(temporary)
                _finish(temporary, target)
            moves.append((temporary, target))
        _move_all(moves + [(None, path) for path in obsolete if path.is_file()])
    return list(writers)


def write_text(path: Path, text: str, *, keep: Iterable[Path | None] = ()) -> None:
    """Write UTF-8, with the line ends that `text` has."""
    with replacing(path, keep=keep) as temporary:
        temporary.write_text(text, encoding="utf-8", newline="")


def check_writable(path: Path, *, keep: Iterable[Path | None] = ()) -> None:
    """Raise now the error that writing `path` would raise after some long work."""
    with _temporary_beside(path, keep):
        pass


def check_target(
    path: Path, suffixes: Sequence[str], keep: Iterable[Path | None], remedy: str = ""
) -> None:
    """`check_writable`, for a name that the user typed, which must have one of these suffixes."""
    check_writable(path, keep=keep)
    if path.suffix.lower() not in suffixes:
        remedy = remedy or f"Name it {path.stem}{suffixes[0]}."
        raise WriteError(f"{path} must end in {' or '.join(suffixes)}. {remedy}")


def check_folder(folder: Path, inputs: Sequence[Path], names: Iterable[str] = ()) -> None:
    """Make the folder for an export, and raise now what writing these files in it would raise."""
    make_folder(folder)
    homes = (path.parent if path.suffix.lower() == ".csv" else path for path in inputs)
    if any(home.is_dir() and same_file(folder, home) for home in homes):
        raise WriteError(f"{folder} holds the case's own files. Export to another folder.")
    with _explained(folder):
        (trial := _spare_name(folder / "trial")).touch()
        trial.unlink()
    for name in names:
        check_writable(folder / name, keep=inputs)


def make_folder(folder: Path) -> None:
    if folder.is_file():
        raise WriteError(f"{folder} is a file, and a folder is needed. Choose another name.")
    with _explained(folder):
        folder.mkdir(parents=True, exist_ok=True)


def same_file(one: Path, other: Path) -> bool:
    """For two that exist. Some network drives give every file the number 0."""
    if one.stat().st_ino and other.stat().st_ino:
        return one.samefile(other)
    # Such drives mostly ignore letter case, and the safe mistake is to refuse a target.
    return str(one.resolve()).casefold() == str(other.resolve()).casefold()


def _finish(temporary: Path, target: Path) -> None:
    with temporary.open("rb+") as written:
        # Without this, a power cut just after the rename can leave an empty file.
        os.fsync(written.fileno())
    with suppress(OSError):
        shutil.copymode(target, temporary)


def _move_all(moves: Sequence[tuple[Path | None, Path]]) -> None:
    """The old files are only set aside until every new one is in place."""
    set_aside = []
    with ExitStack() as undo:
        for new, target in moves:
            with _explained(target):
                if target.exists():
                    set_aside.append(target.replace(_spare_name(target)))
                    undo.callback(set_aside[-1].replace, target)
                if new is not None:
                    undo.callback(new.replace(target).unlink)
        undo.pop_all()
    for old in set_aside:
        with suppress(OSError):
            old.unlink()


def _spare_name(beside: Path) -> Path:
    return beside.with_name(f".rgd-{secrets.token_hex(6)}{beside.suffix}")


@contextmanager
def _temporary_beside(path: Path, keep: Iterable[Path | None]) -> Iterator[tuple[Path, Path]]:
    with _explained(path):
        # Resolved, so that a link goes on pointing at the file that it names.
        target = Path(os.path.realpath(path))
        _check_replaceable(target, keep)
        temporary = _spare_name(target.with_name(path.name))
        temporary.touch(exist_ok=False)
        try:
            yield temporary, target
        finally:
            temporary.unlink(missing_ok=True)


def _check_replaceable(target: Path, keep: Iterable[Path | None]) -> None:
    if not target.exists():
        return
    if any(kept is not None and kept.exists() and same_file(target, kept) for kept in keep):
        raise WriteError(
            f"{target} is the file that these results came from, and is never replaced. "
            "Choose another name."
        )
    if target.is_dir():
        raise IsADirectoryError(errno.EISDIR, os.strerror(errno.EISDIR))
    if not target.is_file():
        raise WriteError(f"{target} is not an ordinary file. Choose another name.")
    # Opening fails for a read-only file, and on Windows for one that Excel holds.
    target.open("rb+").close()


@contextmanager
def _explained(target: Path) -> Iterator[None]:
    """Turn the system's errors into a `WriteError` that names the target."""
    try:
        yield
    except OSError as error:
        cause = _CAUSES.get(error.errno or 0, f"{error.strerror or error}. Try another folder")
        raise WriteError(f"Cannot write {target}: {cause}.") from error
