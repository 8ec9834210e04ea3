"""Branches and loops over a pack of cells, made so that no cell can affect its neighbours.

State is a value, a Jet or a tuple of them. A value made inside a branch or loop leaves it only by being
returned.
"""

from collections.abc import Callable, Iterator
from typing import Any, TypeVar, overload

import numpy as np
from llvmlite import ir
from numba.core import cgutils

from gridsol_kernels.simd.functions import Members, unfused, where
from gridsol_kernels.simd.jet import Jet
from gridsol_kernels.simd.kinds import Flags, Mask, Real
from gridsol_kernels.simd.lanes import LaneMask, Lanes, Vector
from gridsol_kernels.simd.loops import rolled_loop
from gridsol_kernels.simd.memory import Index
from gridsol_kernels.simd.packs import LANES, InMemory, PartLoop, WideBuilder, lanes_of
from gridsol_kernels.simd.pointers import Pointer

State = TypeVar("State")


@overload
def where_needed(mask: Mask, compute: Callable[[], Jet], otherwise: Jet) -> Jet: ...
@overload
def where_needed(mask: Mask, compute: Callable[[], Real], otherwise: Real) -> Real: ...
@overload
def where_needed(mask: Mask, compute: Callable[[], Flags], otherwise: Flags) -> Flags: ...
@overload
def where_needed(mask: Mask, compute: Callable[[], Mask], otherwise: Mask) -> Mask: ...
@overload
def where_needed(mask: Mask, compute: Callable[[], Members], otherwise: Members) -> Members: ...
def where_needed(mask: Any, compute: Callable[[], Any], otherwise: Any) -> Any:
    """`where(mask, compute(), otherwise)`, but `compute` is skipped when no cell of the pack needs it."""
    if not isinstance(mask, LaneMask):
        return where(mask, compute(), otherwise) if np.any(mask) else otherwise
    builder = mask.builder
    needed, skipped, joined = (builder.append_basic_block(name) for name in ("needed", "skipped", "joined"))
    builder.cbranch(mask.any(), needed, skipped)
    builder.position_at_end(needed)
    state = _State(
        builder, where(LaneMask.of(builder, True) if mask.is_uniform else mask, compute(), otherwise)
    )
    builder.branch(joined)
    builder.position_at_end(skipped)
    state.store(otherwise)
    builder.branch(joined)
    builder.position_at_end(joined)
    return state.load()


@overload
def where_seldom(mask: Mask, compute: Callable[[], Jet], otherwise: Jet) -> Jet: ...
@overload
def where_seldom(mask: Mask, compute: Callable[[], Real], otherwise: Real) -> Real: ...
@overload
def where_seldom(mask: Mask, compute: Callable[[], Flags], otherwise: Flags) -> Flags: ...
@overload
def where_seldom(mask: Mask, compute: Callable[[], Mask], otherwise: Mask) -> Mask: ...
@overload
def where_seldom(mask: Mask, compute: Callable[[], Members], otherwise: Members) -> Members: ...
def where_seldom(mask: Any, compute: Callable[[], Any], otherwise: Any) -> Any:
    """`where_needed` for long work that few cells need. A wide pack skips it in each part that can."""
    if not isinstance(mask, LaneMask) or lanes_of(mask.builder) == LANES:
        return where_needed(mask, compute, otherwise)
    return where_needed(
        mask, lambda: in_parts(mask, lambda: where_needed(mask, compute, otherwise)), otherwise
    )


def in_parts(like: Mask, compute: Callable[[], State]) -> State:
    """`compute()`, which a wide pack runs in a loop over its parts. It may use any value, but not `cells`.

    `like` is any mask of the same kernel.
    """
    if not isinstance(like, LaneMask) or lanes_of(like.builder) == LANES:
        return _map(unfused, compute())  # as if it had been stored, so that every width rounds alike
    builder: WideBuilder = like.builder
    before = builder.block

    def kept(leaf: Any) -> Callable[[], Any]:
        if not isinstance(leaf, Vector):
            return lambda: leaf
        room = InMemory(builder, leaf.element)
        room.store(leaf.code, part)
        return lambda: type(leaf)(builder, room.load(lanes_of(builder)))

    with rolled_loop(builder, cgutils.intp_t(builder.parts)) as part:
        builder.loop = PartLoop(builder, before, part)
        results = _map(kept, compute())
        builder.loop = None
    return _map(lambda load: load(), results)


def reusing(key: Real, compute: Callable[[], State]) -> State:
    """`compute()`, which must depend on `key` alone. It is skipped if the last pack had the same key.

    So a term of one axis of a grid costs little while that axis stands still.
    """
    terms = list(key.terms.values()) if isinstance(key, Jet) else [key]
    varying = [each for each in terms if isinstance(each, Lanes)]
    if not varying or not isinstance(builder := varying[0].builder, WideBuilder):
        return _map(unfused, compute())
    last, is_first = [_Slot(builder, each.as_bits()) for each in varying], _Slot(builder, varying[0] > 0)
    with builder.goto_entry_block():
        is_first.store(True)
        for slot in last:
            slot.store(0)
    changed: Any = is_first.load()
    for slot, each in zip(last, varying, strict=True):
        changed = changed | (each.as_bits() != slot.load())
    with builder.if_then(changed.any()):
        state = _State(builder, compute())
        is_first.store(False)
        for slot, each in zip(last, varying, strict=True):
            slot.store(each.as_bits())
    return state.load()


@overload
def iterate(
    step: Callable[[Real], tuple[Real, Mask]], start: Real, active: Mask, limit: int
) -> tuple[Real, Mask]: ...
@overload
def iterate(
    step: Callable[[State], tuple[State, Mask]], start: State, active: Mask, limit: int
) -> tuple[State, Mask]: ...
def iterate(step: Callable[[Any], tuple[Any, Mask]], start: Any, active: Any, limit: int) -> tuple[Any, Mask]:
    """Apply `step(state) -> (state, finished)` to the active cells, each until it has finished.

    A finished cell keeps the state of its last step. Returns the state, and where `limit` steps
    were not enough.
    """
    if not isinstance(active, LaneMask):
        for _ in range(limit):
            if not np.any(active):
                break
            moved, finished = step(start)
            start, active = where(active, moved, start), active & ~finished
        return start, active
    builder = active.builder
    state = _State(builder, (_with_every_term(start), active))
    with cgutils.for_range(builder, cgutils.intp_t(limit)) as loop:
        current, active = state.load()
        with builder.if_then(builder.not_(active.any())):
            loop.do_break()
        moved, finished = step(current)
        state.store((where(active, moved, current), active & ~finished))
    return state.load()


@overload
def fold(count: Index, step: Callable[[Index, Real], Real], start: Real) -> Real: ...
@overload
def fold(count: Index, step: Callable[[Index, State], State], start: State) -> State: ...
def fold(count: Index, step: Callable[[Index, Any], Any], start: Any) -> Any:
    """Apply `step(index, state) -> state` for each index below `count`, in a loop that is not unrolled.

    To accumulate derivatives, start from a Jet, such as `0 * T`.
    """
    state = _State(count.builder, _with_every_term(start))
    with rolled_loop(count.builder, count.code) as index:
        state.store(step(Index(count.builder, index), state.load()))
    return state.load()


def repeat(count: Index, action: Callable[[Index], None]) -> None:
    """Call `action(index)` for each index below `count`, for what it writes."""
    with rolled_loop(count.builder, count.code) as index:
        action(Index(count.builder, index))


class _Slot:
    """A variable for one value, mask or status."""

    def __init__(self, builder: ir.IRBuilder, first: Any) -> None:
        self.builder = builder
        self.kind = type(first) if isinstance(first, Vector) else Lanes
        self.place = Pointer.allocate(builder, self.kind.pack_type(builder))

    def store(self, value: Any) -> None:
        self.place.store(self.kind.of(self.builder, value).code)

    def load(self) -> Vector:
        return self.kind(self.builder, self.place.load())


class _State:
    """Variables that carry a value of fixed structure between blocks. LLVM turns them into registers."""

    def __init__(self, builder: ir.IRBuilder, first: Any) -> None:
        self.slots = _map(lambda leaf: _Slot(builder, leaf), first)
        self.store(first)

    def store(self, value: Any) -> None:
        for slot, leaf in _pairs(self.slots, value):
            slot.store(leaf)

    def load(self) -> Any:
        return _map(_Slot.load, self.slots)


def _map(function: Callable[[Any], Any], tree: Any) -> Any:
    if isinstance(tree, tuple):
        return getattr(tree, "_make", tuple)([_map(function, member) for member in tree])
    if isinstance(tree, Jet):
        return Jet(tree.space, {key: function(term) for key, term in tree.terms.items()})
    return function(tree)


def _pairs(slots: Any, value: Any) -> Iterator[tuple[Any, Any]]:
    if isinstance(slots, tuple):
        for pair in zip(slots, value, strict=True):
            yield from _pairs(*pair)
    elif isinstance(slots, Jet):
        terms = value.terms if isinstance(value, Jet) else {slots.origin: value}
        yield from ((slot, terms.get(key, 0.0)) for key, slot in slots.terms.items())
    elif isinstance(value, Jet):
        raise TypeError("a loop that makes derivatives must start from a Jet")
    else:
        yield slots, value


def _with_every_term(tree: Any) -> Any:
    """A loop may fill terms that are zero at its start."""
    if isinstance(tree, tuple):
        return getattr(tree, "_make", tuple)([_with_every_term(member) for member in tree])
    if isinstance(tree, Jet):
        return Jet(tree.space, dict.fromkeys(sorted(tree.space), 0.0) | tree.terms)
    return tree
