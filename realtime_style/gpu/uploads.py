"""Caches of GL objects."""

import weakref
from collections.abc import Callable, Hashable
from typing import Any, TypeVar, cast

import moderngl

from realtime_style.gpu.objects import Kept, Owner, Releasable

Cached = TypeVar("Cached")

_VARIANTS = 8

_References = tuple[weakref.ref[Any], ...]


class Uploads:
    """A cache of the GL copies of CPU objects: a few variants of each, while the original lives."""

    def __init__(self, ctx: moderngl.Context) -> None:
        self.ctx = ctx
        self._entries: dict[_References, dict[Hashable, Releasable]] = {}
        self._variants = _VARIANTS

    def reserve(self, variants: int) -> None:
        """Keep up to this many variants of each object from now on, but no fewer than usual."""
        self._variants = max(variants, _VARIANTS)

    def get(self, original: object, key: Hashable, build: Callable[[], Kept]) -> Kept:
        """The copy of `original` for `key`, built if missing. Neither may refer to `original`."""
        return self.get_shared((original,), key, build)

    def find(self, original: object, kind: type[Kept]) -> Kept | None:
        """The copy of `original` that is kept under its own class, if it has been built."""
        copies = self._entries.get((weakref.ref(original),))
        return copies.get(kind) if copies else None  # type: ignore[return-value]

    def get_shared(
        self, originals: tuple[object, ...], key: Hashable, build: Callable[[], Kept]
    ) -> Kept:
        """As `get`, for a copy made from several `originals`. It lasts while all of them do."""
        copies = self._entries.setdefault(tuple(map(weakref.ref, originals)), {})
        copy = copies.pop(key, None)
        if copy is None:
            # Released here and not by a finalizer, which may run with another context current.
            self._drop([refs for refs in self._entries if any(ref() is None for ref in refs)])
            while len(copies) >= self._variants:
                copies.pop(next(iter(copies))).release()
            copy = build()
        copies[key] = copy
        return cast(Kept, copy)

    def release(self) -> None:
        self._drop(list(self._entries))

    def _drop(self, entries: list[_References]) -> None:
        for references in entries:
            for copy in self._entries.pop(references).values():
                copy.release()


class LastResult(Owner):
    """A cache of one entry, which owns the GL objects that were made for it."""

    _entry: tuple[object, Any] | None = None

    def get(self, key: object, build: Callable[[Owner], Cached]) -> Cached:
        """The value for `key`. `build` makes its GL objects with the owner that it is given."""
        if self._entry is None or self._entry[0] != key:
            self.release()
            self._entry = key, build(self)
        return cast(Cached, self._entry[1])

    def release(self) -> None:
        self._entry = None
        super().release()
