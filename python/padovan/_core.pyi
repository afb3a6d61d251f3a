# The docstrings are copied from the Rust source by `make stubs`.
# Overloads go from the narrowest to the widest, so they overlap on purpose.
# mypy: disable-error-code="overload-overlap"

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from types import GenericAlias
from typing import (
    Any,
    ClassVar,
    Generic,
    Literal,
    Self,
    SupportsFloat,
    SupportsIndex,
    TypeAlias,
    final,
    overload,
    type_check_only,
)

import numpy as np
from _typeshed import SupportsRichComparison
from numpy.typing import ArrayLike, DTypeLike, NDArray
from typing_extensions import TypeVar, disjoint_base

__all__ = [
    "KINDS",
    "Directory",
    "DoubleEndedHeap",
    "Handle",
    "Heap",
    "IndexHeap",
    "KeyedHeap",
    "PadovanHeap",
    "Search",
    "Stats",
    "Tournament",
    "__version__",
    "c_interface",
    "kind_of_order",
    "restore_handle",
    "restore_index_heap",
]

_T = TypeVar("_T")
_P = TypeVar("_P")
_D = TypeVar("_D")
_Ordered = TypeVar("_Ordered", bound=SupportsRichComparison)
_Priority = TypeVar("_Priority", default=float)
_Node = TypeVar("_Node", bound=Hashable, default=Any)
_Cost = TypeVar("_Cost", default=Any)
_Combine: TypeAlias = Literal["sum", "max", "last"]
_Kind: TypeAlias = Literal[
    "padovan", "fibonacci", "binomial", "classic-fibonacci", "rank-pairing", "violation"
]
_Ties: TypeAlias = Literal["added", "changed", "newest"]
_IndexTies: TypeAlias = Literal["index", "added", "changed", "newest"]
_IntDType: TypeAlias = (
    Literal["int64", "int32", "int16", "int8", "uint64", "uint32", "uint16", "uint8"]
    | type[int | np.integer[Any]]
    | np.dtype[np.integer[Any]]
)
_NumberOrPair: TypeAlias = SupportsFloat | tuple[SupportsFloat, SupportsFloat]
_Arrays: TypeAlias = tuple[NDArray[np.int64], NDArray[Any]]
_PairArrays: TypeAlias = tuple[NDArray[np.int64], tuple[NDArray[Any], NDArray[Any]]]

__version__: str
KINDS: tuple[_Kind, ...]

@final
class Stats:
    """The shape of a container at one moment, as returned by `stats()`."""

    __hash__: ClassVar[None]  # type: ignore[assignment]
    @property
    def size(self) -> int:
        """The number of entries, waiting ones included."""
    @property
    def trees(self) -> int:
        """The number of trees in the forest."""
    @property
    def waiting(self) -> int:
        """The number of entries outside the forest: in the winner tree, or in the buckets behind it."""
    @property
    def front_row(self) -> int:
        """The number of waiting entries that are in the winner tree, at the front."""
    @property
    def max_rank(self) -> int:
        """The highest rank of any node."""
    @property
    def max_degree(self) -> int:
        """The most children of any node."""
    @property
    def potentials(self) -> tuple[int, ...]:
        """The paper's Φ0 to Φ6: trees; placed children; trees, capped at the number of possible
        ranks; critical children; ranks that no inner child backs; misplaced children; dangerous nodes.
        """
    def __eq__(self, other: object, /) -> bool: ...

@final
class Handle(Generic[_T, _P]):
    """Names one entry of a `PadovanHeap` or `DoubleEndedHeap`, and follows it through melds.

    Handles to the same entry are equal and hash alike, also after it has gone. A handle keeps
    neither its heap nor its item alive. Pickled or deep-copied together with its heap, it names
    the entry of the new heap; without it, it comes back dead.
    """
    @property
    def alive(self) -> bool:
        """Whether the entry is still in a heap."""
    @property
    def item(self) -> _T:
        """The entry's item. Raises InvalidHandleError once the entry is gone."""
    @property
    def priority(self) -> _P:
        """The entry's priority. Raises InvalidHandleError once the entry is gone."""
    def __eq__(self, other: object, /) -> bool: ...
    def __hash__(self) -> int: ...
    def __copy__(self) -> Self: ...
    @classmethod
    def __class_getitem__(cls, key: Any) -> GenericAlias: ...

@disjoint_base
@type_check_only
class _EitherHeap(Generic[_T, _P]):
    """What `PadovanHeap` and `DoubleEndedHeap` have in common."""
    def push(self, item: _T, priority: _P = ...) -> Handle[_T, _P]:
        """Add an entry and return its handle. O(1) amortized, with no comparison.

        Raises ValueError for NaN, and TypeError for a priority that has no order or is of a
        built-in kind that cannot be compared with those already here.

        >>> heap = PadovanHeap(key=len)
        >>> heap.push("pear").priority
        4
        """
    @overload
    def push_many(
        self, items: PadovanHeap[_T, _P] | DoubleEndedHeap[_T, _P], priorities: None = None
    ) -> list[Handle[_T, _P]]:
        """Add entries as `extend` does, and return their handles in the same order.

        >>> heap = PadovanHeap()
        >>> [handle.priority for handle in heap.push_many("ab", [2, 1])]
        [2, 1]
        """
    @overload
    def push_many(self, items: Iterable[_T], priorities: Iterable[_P] | None = None) -> list[Handle[_T, _P]]:
        """Add entries as `extend` does, and return their handles in the same order.

        >>> heap = PadovanHeap()
        >>> [handle.priority for handle in heap.push_many("ab", [2, 1])]
        [2, 1]
        """
    @overload
    def extend(self, items: PadovanHeap[_T, _P] | DoubleEndedHeap[_T, _P], priorities: None = None) -> None:
        """Add all of the entries, or none if one is refused. O(1) each, with no comparison.

        `priorities` must be as long as `items`. A mapping given alone, to a heap with no `key`,
        maps items to priorities. Another heap given alone contributes its entries.

        >>> heap = PadovanHeap()
        >>> heap.extend("ab", [3, 1])
        >>> heap.peek()
        ('b', 1)
        """
    @overload
    def extend(self, items: Iterable[_T], priorities: Iterable[_P] | None = None) -> None:
        """Add all of the entries, or none if one is refused. O(1) each, with no comparison.

        `priorities` must be as long as `items`. A mapping given alone, to a heap with no `key`,
        maps items to priorities. Another heap given alone contributes its entries.

        >>> heap = PadovanHeap()
        >>> heap.extend("ab", [3, 1])
        >>> heap.peek()
        ('b', 1)
        """
    def peek(self) -> tuple[_T, _P]:
        """Return the front (item, priority), or raise EmptyError.

        O(1) amortized. It makes the comparisons put off so far, so a second peek makes none.

        >>> PadovanHeap({"a": 3, "b": 1}).peek()
        ('b', 1)
        """
    def peek_handle(self) -> Handle[_T, _P]:
        """Return the handle of the front entry, or raise EmptyError. It costs what `peek` does."""
    def pop(self) -> tuple[_T, _P]:
        """Remove and return the front (item, priority), or raise EmptyError. O(log n) amortized.

        >>> PadovanHeap({"a": 3, "b": 1}, reverse=True).pop()
        ('a', 3)
        """
    def pushpop(self, item: _T, priority: _P = ...) -> tuple[_T, _P]:
        """Push, then pop. O(log n) amortized.

        The new entry comes straight back only if it would leave before all others.

        >>> PadovanHeap({"a": 3}).pushpop("b", 1)
        ('b', 1)
        """
    def replace(self, item: _T, priority: _P = ...) -> tuple[_T, _P]:
        """Pop, then push. Raises EmptyError, and adds nothing, if the heap is empty. O(log n) amortized.

        >>> PadovanHeap({"a": 3}).replace("b", 1)
        ('a', 3)
        """
    def pop_many(self, count: SupportsIndex) -> list[tuple[_T, _P]]:
        """Remove and return the first `count` entries in order, or all if there are fewer.

        O(log n) amortized each. If a comparison raises, none is removed.

        >>> PadovanHeap({"a": 3, "b": 1}).pop_many(5)
        [('b', 1), ('a', 3)]
        """
    def peek_many(self, count: SupportsIndex) -> list[tuple[_T, _P]]:
        """Return the first `count` (item, priority) entries in order, and leave them as they are.

        O(log n) amortized each; popping them afterwards needs no further comparison.

        >>> PadovanHeap({"a": 3, "b": 1, "c": 2}).peek_many(2)
        [('b', 1), ('c', 2)]
        """
    def pop_until(self, bound: _P) -> list[tuple[_T, _P]]:
        """Remove and return, in order and in one step, every entry up to and including the priority `bound`.

        A key function is not applied to the bound.
        O(log n) amortized each. If a comparison raises, none is removed.

        >>> PadovanHeap({"a": 3, "b": 1, "c": 2}).pop_until(2)
        [('b', 1), ('c', 2)]
        """
    def in_order(self) -> Iterator[tuple[_T, _P]]:
        """Return an iterator over the (item, priority) entries from the front, which leaves them here.

        The first k take O(k log n) amortized. Using it after any change of the entries raises RuntimeError.

        >>> list(PadovanHeap({"a": 3, "b": 1, "c": 2}).in_order())
        [('b', 1), ('c', 2), ('a', 3)]
        """
    def remove_if(self, predicate: Callable[[_T, _P], object]) -> int:
        """Remove each entry for which `predicate(item, priority)` is true, and return how many.

        O(n), with no comparison. If the predicate raises, none is removed. It may not use this container.

        >>> PadovanHeap({"a": 3, "b": 1, "c": 5}).remove_if(lambda _, number: number > 2)
        2
        """
    def drain(self) -> Iterator[tuple[_T, _P]]:
        """Return an iterator that pops one entry at each step. Adding or changing entries meanwhile is fine.

        >>> list(PadovanHeap({"a": 3, "b": 1}).drain())
        [('b', 1), ('a', 3)]
        """
    def remove(self, handle: Handle[_T, _P]) -> tuple[_T, _P]:
        """Remove and return the handle's (item, priority). O(log n) amortized, with no comparison.

        Raises InvalidHandleError if the entry is gone or belongs to another heap.

        >>> heap = PadovanHeap({"a": 3})
        >>> heap.remove(heap.push("b", 5))
        ('b', 5)
        """
    def discard(self, handle: Handle[_T, _P]) -> bool:
        """Remove the handle's entry if it is still here, in one step, and return whether it was.

        The live handle of another heap raises InvalidHandleError.
        """
    def decrease_key(self, handle: Handle[_T, _P], priority: _P) -> None:
        """Lower an entry's priority, or leave it equal; a higher one raises ValueError.

        O(1) amortized, or O(log n) with `reverse=True`, where it is a move back.

        >>> heap = PadovanHeap({"a": 3})
        >>> heap.decrease_key(heap.push("b", 5), 1)
        >>> heap.peek()
        ('b', 1)
        """
    def increase_key(self, handle: Handle[_T, _P], priority: _P) -> None:
        """Raise an entry's priority, or leave it equal; a lower one raises ValueError.

        O(log n) amortized, or O(1) with `reverse=True`, where it is a move forward.
        """
    def update(self, handle: Handle[_T, _P], priority: _P = ...) -> None:
        """Change an entry's priority in either direction. It never calls a `<` of yours.

        With no priority given it is `key(item)` again, or with no key the entry's own priority,
        read again. Call that after changing a priority in place.

        O(log n) amortized, or O(1) toward the front for priorities that take the fast path.

        >>> heap = PadovanHeap({"a": 3, "b": 1})
        >>> heap.update(heap.peek_handle(), 9)
        >>> heap.peek()
        ('a', 3)
        """
    def refresh(self) -> None:
        """Read every priority again, through the key function if there is one, or none if one is refused.

        O(n), with no comparison. The order among equal priorities stays as it was.
        """
    @overload
    def handles(self, *, in_order: Literal[True]) -> Iterator[Handle[_T, _P]]:
        """Return a list of the entries' handles, in no promised order. O(n), with no comparison.

        With `in_order=True` it is an iterator like `in_order()`, so that an entry found can be removed.
        """
    @overload
    def handles(self, *, in_order: Literal[False] = False) -> list[Handle[_T, _P]]:
        """Return a list of the entries' handles, in no promised order. O(n), with no comparison.

        With `in_order=True` it is an iterator like `in_order()`, so that an entry found can be removed.
        """
    @overload
    def handles(self, *, in_order: bool) -> Iterable[Handle[_T, _P]]:
        """Return a list of the entries' handles, in no promised order. O(n), with no comparison.

        With `in_order=True` it is an iterator like `in_order()`, so that an entry found can be removed.
        """
    def clear(self) -> None:
        """Remove every entry and give the memory back. O(n)."""
    @property
    def reverse(self) -> bool:
        """Whether the highest priority is the front."""
    @property
    def ties(self) -> _Ties:
        """The rule for equal priorities: "added", "changed" or "newest"."""
    def stats(self) -> Stats:
        """Return the shape of the heap. O(n), with no comparison."""
    def check(self) -> None:
        """Verify every invariant; AssertionError names a broken one. O(n), one comparison an edge."""
    def to_svg(self, max_nodes: SupportsIndex = 200) -> str:
        """Return a drawing of up to `max_nodes` nodes as SVG. It compares and changes nothing."""
    def __len__(self) -> int: ...
    def __contains__(self, handle: Handle[_T, _P], /) -> bool: ...
    def __iter__(self) -> Iterator[tuple[_T, _P]]: ...
    def __copy__(self) -> Self: ...
    def __setstate__(self, state: object) -> None: ...
    @classmethod
    def __class_getitem__(cls, key: Any) -> GenericAlias: ...

@final
class PadovanHeap(_EitherHeap[_T, _P]):
    """A priority queue of (item, priority) entries, with handles for changing or removing them.

    The front is the lowest priority, or the highest with `reverse=True`. A priority needs only
    `<`; items are never compared. Where no priority is given it is `key(item)`, computed once, or
    else the item itself. Equal priorities leave in the order they were added; with
    `ties="changed"` in the order they were last set, and with `ties="newest"` in the opposite of that.
    Iteration has no order; `in_order` has.

    `items` and `priorities` are added as by `extend`. A call that raises changes no entry.
    """
    @overload
    def __new__(cls, *, key: None = None, reverse: bool = False, ties: _Ties = "added") -> Self: ...
    @overload
    def __new__(
        cls,
        items: PadovanHeap[_T, _P] | DoubleEndedHeap[_T, _P],
        priorities: None = None,
        *,
        key: Callable[[_T], _P] | None = None,
        reverse: bool = False,
        ties: _Ties = "added",
    ) -> Self: ...
    @overload
    def __new__(
        cls,
        items: Mapping[_T, _P],
        priorities: None = None,
        *,
        key: None = None,
        reverse: bool = False,
        ties: _Ties = "added",
    ) -> Self: ...
    @overload
    def __new__(
        cls,
        items: Iterable[_Ordered],
        priorities: None = None,
        *,
        key: None = None,
        reverse: bool = False,
        ties: _Ties = "added",
    ) -> PadovanHeap[_Ordered, _Ordered]: ...
    @overload
    def __new__(
        cls,
        items: Iterable[_T] = (),
        priorities: None = None,
        *,
        key: Callable[[_T], _P],
        reverse: bool = False,
        ties: _Ties = "added",
    ) -> Self: ...
    @overload
    def __new__(
        cls,
        items: Iterable[_T],
        priorities: Iterable[_P],
        *,
        key: Callable[[_T], _P] | None = None,
        reverse: bool = False,
        ties: _Ties = "added",
    ) -> Self: ...
    @classmethod
    def from_entries(
        cls,
        entries: Iterable[tuple[_T, _P]],
        *,
        key: Callable[[_T], _P] | None = None,
        reverse: bool = False,
        ties: _Ties = "added",
    ) -> Self:
        """Return a heap of (item, priority) pairs, as `pop`, `drain` and `iter` give them.

        >>> PadovanHeap.from_entries([("a", 3), ("b", 1)]).pop()
        ('b', 1)
        """
    def meld(self, other: PadovanHeap[_T, _P]) -> None:
        """Move all entries of `other` into this heap. O(1) amortized, with no comparison.

        `other` is left empty and usable, and its handles now belong to this heap. Raises
        ValueError for the heap itself or one with the opposite `reverse`.

        >>> heap, other = PadovanHeap({"a": 3}), PadovanHeap({"b": 1})
        >>> heap.meld(other)
        >>> heap.peek(), len(other)
        (('b', 1), 0)
        """
    def copy(self) -> Self:
        """Return an independent heap of the same items and priorities. O(n), with no comparison.

        The copy keeps the comparisons made so far. This heap's handles do not work on it.
        """

@final
class DoubleEndedHeap(_EitherHeap[_T, _P]):
    """A priority queue with a back as well as a front, and optionally a size limit.

    The entries form one sequence, so the back is the entry that `pop` would give last. An end that is
    never asked for costs no comparison. Once the back is in use, each change of priority is O(log n).
    All else is as in `PadovanHeap`, but that it cannot meld.

    Past `maxlen` entries the back is dropped, as by `pop_back`. If that is the new entry, its handle is
    not alive. `extend` then takes O(maxlen) memory, however long the iterable is. `pushpop` and `replace`
    keep the length, and so never drop the back.

    >>> heap = DoubleEndedHeap({"a": 3}, maxlen=1)
    >>> heap.push("b", 1).alive, heap.push("c", 5).alive
    (True, False)
    """
    @overload
    def __new__(
        cls,
        *,
        key: None = None,
        reverse: bool = False,
        maxlen: SupportsIndex | None = None,
        ties: _Ties = "added",
    ) -> Self: ...
    @overload
    def __new__(
        cls,
        items: PadovanHeap[_T, _P] | DoubleEndedHeap[_T, _P],
        priorities: None = None,
        *,
        key: Callable[[_T], _P] | None = None,
        reverse: bool = False,
        maxlen: SupportsIndex | None = None,
        ties: _Ties = "added",
    ) -> Self: ...
    @overload
    def __new__(
        cls,
        items: Mapping[_T, _P],
        priorities: None = None,
        *,
        key: None = None,
        reverse: bool = False,
        maxlen: SupportsIndex | None = None,
        ties: _Ties = "added",
    ) -> Self: ...
    @overload
    def __new__(
        cls,
        items: Iterable[_Ordered],
        priorities: None = None,
        *,
        key: None = None,
        reverse: bool = False,
        maxlen: SupportsIndex | None = None,
        ties: _Ties = "added",
    ) -> DoubleEndedHeap[_Ordered, _Ordered]: ...
    @overload
    def __new__(
        cls,
        items: Iterable[_T] = (),
        priorities: None = None,
        *,
        key: Callable[[_T], _P],
        reverse: bool = False,
        maxlen: SupportsIndex | None = None,
        ties: _Ties = "added",
    ) -> Self: ...
    @overload
    def __new__(
        cls,
        items: Iterable[_T],
        priorities: Iterable[_P],
        *,
        key: Callable[[_T], _P] | None = None,
        reverse: bool = False,
        maxlen: SupportsIndex | None = None,
        ties: _Ties = "added",
    ) -> Self: ...
    @classmethod
    def from_entries(
        cls,
        entries: Iterable[tuple[_T, _P]],
        *,
        key: Callable[[_T], _P] | None = None,
        reverse: bool = False,
        maxlen: SupportsIndex | None = None,
        ties: _Ties = "added",
    ) -> Self:
        """Return a heap of (item, priority) pairs, as `pop`, `drain` and `iter` give them.

        >>> DoubleEndedHeap.from_entries([("a", 3), ("b", 1)]).pop()
        ('b', 1)
        """
    def peek_back(self) -> tuple[_T, _P]:
        """Return the (item, priority) that would leave last, or raise EmptyError. O(1) amortized."""
    def pop_back(self) -> tuple[_T, _P]:
        """Remove and return the (item, priority) that would leave last, or raise EmptyError.

        >>> DoubleEndedHeap({"a": 3, "b": 1}).pop_back()
        ('a', 3)
        """
    def copy(self) -> Self:
        """Return an independent heap of the same items and priorities. O(n), with no comparison.

        The copy keeps the comparisons made so far. This heap's handles do not work on it.
        """
    def offer(self, item: _T, priority: _P = ...) -> tuple[_T, _P] | None:
        """As `push`, but return the (item, priority) that `maxlen` dropped, or None.

        The entry that was dropped may be the new one.

        >>> best = DoubleEndedHeap({"a": 3}, maxlen=2)
        >>> best.offer("b", 1), best.offer("c", 2), best.offer("d", 9)
        (None, ('a', 3), ('d', 9))
        """
    @property
    def maxlen(self) -> int | None:
        """The most entries that the heap keeps, or None."""

@final
class IndexHeap(Generic[_Priority]):
    """A priority queue of integer indices, with no Python object per entry.

    With a capacity, the indices are 0 to capacity - 1. With none, any int64 is an index, and memory
    follows the entries held, for a little less speed.

    Priorities are float64, int64 or uint64, and a narrower `dtype` stands for one of the first two. A pair
    of dtypes makes each priority a pair, ordered as a tuple is. The front is the lowest priority, or the
    highest with `reverse=True`. Of equal priorities the lowest index leaves first; with `ties="added"` the
    one added first, with "changed" the one set longest ago, and with "newest" the one set last.

    An index out of range raises IndexError, and an absent one KeyError. NaN, or a priority that
    the dtype cannot hold exactly, raises ValueError. A call that raises changes no entry.

    With Numba installed, a heap can be made in an `@njit` function, or passed to one, and used there
    through `len`, `in`, `[]`, `del`, `capacity`, `reserve`, `clear` and the calls on single entries.
    Cython, C and C++ have the same calls.
    """
    @overload
    def __new__(
        cls,
        capacity: SupportsIndex | None = None,
        *,
        dtype: _IntDType,
        reverse: bool = False,
        ties: _IndexTies = "index",
    ) -> IndexHeap[int]: ...
    @overload
    def __new__(
        cls,
        capacity: SupportsIndex | None = None,
        *,
        dtype: tuple[_IntDType, _IntDType],
        reverse: bool = False,
        ties: _IndexTies = "index",
    ) -> IndexHeap[tuple[int, int]]: ...
    @overload
    def __new__(
        cls,
        capacity: SupportsIndex | None = None,
        *,
        dtype: tuple[_IntDType, DTypeLike],
        reverse: bool = False,
        ties: _IndexTies = "index",
    ) -> IndexHeap[tuple[int, float]]: ...
    @overload
    def __new__(
        cls,
        capacity: SupportsIndex | None = None,
        *,
        dtype: tuple[DTypeLike, _IntDType],
        reverse: bool = False,
        ties: _IndexTies = "index",
    ) -> IndexHeap[tuple[float, int]]: ...
    @overload
    def __new__(
        cls,
        capacity: SupportsIndex | None = None,
        *,
        dtype: tuple[DTypeLike, DTypeLike],
        reverse: bool = False,
        ties: _IndexTies = "index",
    ) -> IndexHeap[tuple[float, float]]: ...
    @overload
    def __new__(
        cls,
        capacity: SupportsIndex | None = None,
        *,
        dtype: DTypeLike = "float64",
        reverse: bool = False,
        ties: _IndexTies = "index",
    ) -> IndexHeap[float]: ...
    @classmethod
    def from_array(
        cls,
        priorities: ArrayLike | tuple[ArrayLike, ArrayLike],
        *,
        dtype: DTypeLike | tuple[DTypeLike, DTypeLike] | None = None,
        reverse: bool = False,
        ties: _IndexTies = "index",
    ) -> IndexHeap[Any]:
        """Return a full heap in which index i has the priority `priorities.flat[i]`. O(n).

        Any shape is read in C order. With no `dtype`, integers give an int64 heap, and other numbers a
        float64 one. With a pair of dtypes it takes a pair of arrays.

        >>> IndexHeap.from_array([4, 1, 3], dtype="float64").pop()
        (1, 1.0)
        """
    @classmethod
    def numba_type(cls, dtype: Any = "float64") -> Any:
        """Return the Numba type of a heap of this dtype, for signatures, jitclass specs and `typed.List`."""
    def push(self, index: SupportsIndex, priority: _NumberOrPair) -> None:
        """Add an index. Raises ValueError if it is present already. O(1).

        >>> heap = IndexHeap(10)
        >>> heap.push(7, 2.5)
        >>> heap[7]
        2.5
        """
    def relax(self, index: SupportsIndex, priority: _NumberOrPair) -> bool:
        """Add the index, or give it this priority if that moves it strictly toward the front.

        Returns whether it did either. A popped index is absent, so it is added again. O(1) amortized.

        >>> heap = IndexHeap(10)
        >>> heap.relax(7, 2.5), heap.relax(7, 4.0), heap.relax(7, 1.0)
        (True, False, True)
        """
    def decrease_key(self, index: SupportsIndex, priority: _NumberOrPair) -> None:
        """Lower a priority, or leave it equal; a higher one raises ValueError.

        O(1) amortized, or O(log n) with `reverse=True`, where it is a move back.
        """
    def increase_key(self, index: SupportsIndex, priority: _NumberOrPair) -> None:
        """Raise a priority, or leave it equal; a lower one raises ValueError.

        O(log n) amortized, or O(1) with `reverse=True`, where it is a move forward.
        """
    def update(self, index: SupportsIndex, priority: _NumberOrPair) -> None:
        """Change a priority in either direction. O(1) amortized toward the front, O(log n) away from it.

        >>> heap = IndexHeap.from_array([4, 1, 3])
        >>> heap.update(1, 9)
        >>> heap.peek()
        (2, 3)
        """
    def remove(self, index: SupportsIndex) -> tuple[int, _Priority]:
        """Remove an index and return (index, priority). O(log n) amortized."""
    def discard(self, index: SupportsIndex) -> bool:
        """Remove an index if it is here, and return whether it was. O(log n) amortized."""
    @overload
    def get(self, index: SupportsIndex, default: None = None) -> _Priority | None:
        """Return the priority of an index, or `default` wherever `index in heap` is false."""
    @overload
    def get(self, index: SupportsIndex, default: _D) -> _Priority | _D:
        """Return the priority of an index, or `default` wherever `index in heap` is false."""
    def pushpop(self, index: SupportsIndex, priority: _NumberOrPair) -> tuple[int, _Priority]:
        """Push, then pop, in one step. If either would raise, nothing changes. O(log n) amortized."""
    def replace(self, index: SupportsIndex, priority: _NumberOrPair) -> tuple[int, _Priority]:
        """Pop, then push, in one step. If either would raise, nothing changes. O(log n) amortized.

        The index may be the one that is popped.
        """
    def in_order(self) -> Iterator[tuple[int, _Priority]]:
        """Return an iterator over the (index, priority) entries from the front, which leaves them here.

        The first k take O(k log n) amortized. Using it after the heap has changed raises RuntimeError.

        >>> list(IndexHeap.from_array([4, 1, 3]).in_order())
        [(1, 1), (2, 3), (0, 4)]
        """
    def remove_if(self, predicate: Callable[[int, _Priority], object]) -> int:
        """Remove each index for which `predicate(index, priority)` is true, and return how many.

        O(n). If the predicate raises, none is removed. It may not use this heap.

        >>> IndexHeap.from_array([4, 1, 3]).remove_if(lambda index, priority: priority > 2)
        2
        """
    def drain(self) -> Iterator[tuple[int, _Priority]]:
        """Return an iterator that pops one entry at each step. Pushing meanwhile is fine."""
    @overload
    def peek_many(self: IndexHeap[int] | IndexHeap[float], count: SupportsIndex) -> _Arrays:
        """Return what `pop_many` would, and leave the entries here.

        >>> IndexHeap.from_array([4, 1, 3]).peek_many(2)
        (array([1, 2]), array([1, 3]))
        """
    @overload
    def peek_many(self, count: SupportsIndex) -> _PairArrays:
        """Return what `pop_many` would, and leave the entries here.

        >>> IndexHeap.from_array([4, 1, 3]).peek_many(2)
        (array([1, 2]), array([1, 3]))
        """
    def peek(self) -> tuple[int, _Priority]:
        """Return the front (index, priority), or raise EmptyError. O(1) amortized."""
    def pop(self) -> tuple[int, _Priority]:
        """Remove and return the front (index, priority), or raise EmptyError. O(log n) amortized.

        >>> IndexHeap.from_array([4, 1, 3]).pop()
        (1, 1)
        """
    def clear(self) -> None:
        """Remove every entry. It costs what the heap holds, not its capacity.

        A heap with no capacity gives back its memory, unless that is under a megabyte or so.
        """
    def prefetch_rows(self, starts: NDArray[np.integer[Any]], *arrays: NDArray[Any]) -> None:
        """A hint for compiled code, once after each pop, in a graph in CSR form.

        It says that for each index i that leaves next, the loop will read `array[starts[i] : starts[i + 1]]`.
        A hint never changes a result, and never raises or reads outside an array, whatever the arrays hold.
        From Python it does nothing, so that one function runs both ways.
        """
    def prefetch(self, *arrays: NDArray[Any]) -> None:
        """The same hint for rasters, which pays on large volumes.

        It says that for each index i that leaves next, the loop will read each array at the flat index i, and
        at its neighbours along each axis. So pass the arrays in their own shape, and not flattened.
        """
    def push_many(self, indices: ArrayLike, priorities: ArrayLike | tuple[ArrayLike, ArrayLike]) -> None:
        """`push` each element in turn, or do nothing if one would raise. A scalar priority is broadcast.

        >>> heap = IndexHeap(10)
        >>> heap.push_many([7, 2], [0.5, 1.5])
        >>> heap.peek()
        (7, 0.5)
        """
    def relax_many(
        self, indices: ArrayLike, priorities: ArrayLike | tuple[ArrayLike, ArrayLike]
    ) -> NDArray[np.bool_]:
        """`relax` each element in turn, or do nothing if one would raise. A scalar priority is broadcast.

        Returns a boolean array of what each `relax` returned.

        >>> IndexHeap.from_array([4, 1, 3]).relax_many([0, 1], 2)
        array([ True, False])
        """
    def update_many(self, indices: ArrayLike, priorities: ArrayLike | tuple[ArrayLike, ArrayLike]) -> None:
        """`update` each element in turn, or do nothing if one would raise. A scalar priority is broadcast.

        >>> heap = IndexHeap.from_array([4, 1, 3])
        >>> heap.update_many([0, 1], [0, 9])
        >>> heap.peek()
        (0, 0)
        """
    def set_many(self, indices: ArrayLike, priorities: ArrayLike | tuple[ArrayLike, ArrayLike]) -> None:
        """Assign each element in turn, or do nothing if one would raise. A scalar priority is broadcast.

        >>> heap = IndexHeap(10)
        >>> heap[2] = 0.5
        >>> heap.set_many([2, 7], [3.0, 1.5])
        >>> heap.peek()
        (7, 1.5)
        """
    def remove_many(self, indices: ArrayLike) -> None:
        """`remove` each index in turn, or do nothing if one would raise.

        >>> heap = IndexHeap.from_array([4, 1, 3])
        >>> heap.remove_many([1, 2])
        >>> heap.peek()
        (0, 4)
        """
    def get_many(self, indices: ArrayLike, default: Any = ...) -> Any:
        """Return the priorities of these indices as an array, or as a pair of arrays.

        An absent index gives `default`, which the dtype must hold exactly and which may be NaN. With no
        default it raises KeyError.

        >>> heap = IndexHeap(5)
        >>> heap.push_many([0, 3], [2.5, 1.0])
        >>> heap.get_many([3, 4, 0], default=float("inf"))
        array([1. , inf, 2.5])
        """
    @overload
    def pop_many(self: IndexHeap[int] | IndexHeap[float], count: SupportsIndex) -> _Arrays:
        """Pop the first `count` entries, or all if there are fewer, as arrays (indices, priorities).

        >>> IndexHeap.from_array([4, 1, 3]).pop_many(2)
        (array([1, 2]), array([1, 3]))
        """
    @overload
    def pop_many(self, count: SupportsIndex) -> _PairArrays:
        """Pop the first `count` entries, or all if there are fewer, as arrays (indices, priorities).

        >>> IndexHeap.from_array([4, 1, 3]).pop_many(2)
        (array([1, 2]), array([1, 3]))
        """
    @overload
    def pop_until(self: IndexHeap[int] | IndexHeap[float], bound: _NumberOrPair) -> _Arrays:
        """Pop every entry up to and including `bound`, as arrays (indices, priorities).

        The bound may be any int64, uint64 or float64 but NaN, whatever the dtype, and is compared exactly.
        Where priorities are pairs it is a pair, or one number that bounds the first.

        >>> IndexHeap.from_array([4, 1, 3]).pop_until(3.5)
        (array([1, 2]), array([1, 3]))
        """
    @overload
    def pop_until(self, bound: _NumberOrPair) -> _PairArrays:
        """Pop every entry up to and including `bound`, as arrays (indices, priorities).

        The bound may be any int64, uint64 or float64 but NaN, whatever the dtype, and is compared exactly.
        Where priorities are pairs it is a pair, or one number that bounds the first.

        >>> IndexHeap.from_array([4, 1, 3]).pop_until(3.5)
        (array([1, 2]), array([1, 3]))
        """
    @overload
    def to_arrays(self: IndexHeap[int] | IndexHeap[float]) -> _Arrays:
        """Return all entries as arrays (indices, priorities), by ascending index. O(n).

        >>> IndexHeap.from_array([4, 1, 3]).to_arrays()
        (array([0, 1, 2]), array([4, 1, 3]))
        """
    @overload
    def to_arrays(self) -> _PairArrays:
        """Return all entries as arrays (indices, priorities), by ascending index. O(n).

        >>> IndexHeap.from_array([4, 1, 3]).to_arrays()
        (array([0, 1, 2]), array([4, 1, 3]))
        """
    def reserve(self, capacity: SupportsIndex) -> None:
        """Grow the capacity to at least this. A heap with no capacity reserves this many entries.

        Growing by one index at a time is O(1) amortized. The capacity is at most 2**32 - 1.
        """
    def copy(self) -> Self:
        """Return an independent heap of the same entries. O(n)."""
    @property
    def capacity(self) -> int | None:
        """One more than the highest index, or None if any int64 is an index."""
    @property
    def dtype(self) -> np.dtype[np.float64 | np.int64 | np.uint64] | Any:
        """The NumPy dtype of the priorities, or a pair of them."""
    @property
    def reverse(self) -> bool:
        """Whether the highest priority is the front."""
    @property
    def ties(self) -> _IndexTies:
        """The rule for equal priorities: "index", "added", "changed" or "newest"."""
    def stats(self) -> Stats:
        """Return the shape of the heap. O(n)."""
    def check(self) -> None:
        """Verify every invariant; AssertionError names a broken one. O(n)."""
    def to_svg(self, max_nodes: SupportsIndex = 200) -> str:
        """Return a drawing of up to `max_nodes` nodes as SVG. It changes nothing."""
    def __getitem__(self, index: SupportsIndex, /) -> _Priority: ...
    def __setitem__(self, index: SupportsIndex, priority: _NumberOrPair, /) -> None: ...
    def __delitem__(self, index: SupportsIndex, /) -> None: ...
    def __contains__(self, index: SupportsIndex, /) -> bool: ...
    def __len__(self) -> int: ...
    def __iter__(self) -> Iterator[tuple[int, _Priority]]: ...
    def __copy__(self) -> Self: ...
    @classmethod
    def __class_getitem__(cls, key: Any) -> GenericAlias: ...

@disjoint_base
class KeyedHeap(Generic[_T, _P]):
    """The part of a priority dictionary that is written in Rust."""
    def __new__(cls, *args: Any, **kwargs: Any) -> Self: ...
    def peekitem(self) -> tuple[_T, _P]:
        """Return the front (key, value), or raise EmptyError. O(1) amortized."""
    def popitem(self) -> tuple[_T, _P]:
        """Remove and return the front (key, value), or raise EmptyError. O(log n) amortized.

        >>> PriorityDict({"a": 3, "b": 1}).popitem()
        ('b', 1)
        """
    def relax(self, key: _T, value: _P) -> bool:
        """Add the key, or give it this value if that moves it strictly toward the front.

        Returns whether it did either. O(1) amortized, with one hash and at most one comparison.

        If the value is the very object or list that is stored, or is decided by one that both hold, its old
        priority is not known. It is then assigned, and the result is True.

        >>> queue = PriorityDict({"a": 3})
        >>> queue.relax("a", 5), queue.relax("a", 2), queue.relax("b", 9)
        (False, True, True)
        """
    def peek_many(self, count: SupportsIndex) -> list[tuple[_T, _P]]:
        """Return the first `count` (key, value) entries in order, and leave them as they are.

        O(log n) amortized each; popping them afterwards needs no further comparison.

        >>> PriorityDict({"a": 3, "b": 1, "c": 2}).peek_many(2)
        [('b', 1), ('c', 2)]
        """
    def pop_many(self, count: SupportsIndex) -> list[tuple[_T, _P]]:
        """Remove and return the first `count` entries in order, or all if there are fewer.

        O(log n) amortized each. If a comparison raises, none is removed.

        >>> PriorityDict({"a": 3, "b": 1}).pop_many(5)
        [('b', 1), ('a', 3)]
        """
    def pop_until(self, bound: Any) -> list[tuple[_T, _P]]:
        """Remove and return, in order and in one step, every entry up to and including the priority `bound`.

        A key function is not applied to the bound.
        O(log n) amortized each. If a comparison raises, none is removed.

        >>> PriorityDict({"a": 3, "b": 1, "c": 2}).pop_until(2)
        [('b', 1), ('c', 2)]
        """
    def refresh(self) -> None:
        """Read every priority again, through the key function if there is one, or none if one is refused.

        O(n), with no comparison. The order among equal priorities stays as it was.
        """
    def in_order(self) -> Iterator[tuple[_T, _P]]:
        """Return an iterator over the (key, value) entries from the front, which leaves them here.

        The first k take O(k log n) amortized. Using it after any change of the entries raises RuntimeError.

        >>> list(PriorityDict({"a": 3, "b": 1, "c": 2}).in_order())
        [('b', 1), ('c', 2), ('a', 3)]
        """
    def remove_if(self, predicate: Callable[[_T, _P], object]) -> int:
        """Remove each entry for which `predicate(key, value)` is true, and return how many.

        O(n), with no comparison. If the predicate raises, none is removed. It may not use this container.

        >>> PriorityDict({"a": 3, "b": 1, "c": 5}).remove_if(lambda _, number: number > 2)
        2
        """
    def drain(self) -> Iterator[tuple[_T, _P]]:
        """Return an iterator that pops one entry at each step. Adding or changing entries meanwhile is fine.

        >>> list(PriorityDict({"a": 3, "b": 1}).drain())
        [('b', 1), ('a', 3)]
        """
    @overload
    def get(self, key: _T, default: None = None) -> _P | None:
        """Return the key's value, or `default` if it is absent."""
    @overload
    def get(self, key: _T, default: _P | _D) -> _P | _D:
        """Return the key's value, or `default` if it is absent."""
    @overload
    def pop(self, key: _T) -> _P:
        """Remove the key and return its value. If it is absent, return `default` or raise KeyError.
        O(log n) amortized, with no comparison.

        >>> PriorityDict({"a": 3, "b": 1}).pop("a")
        3
        """
    @overload
    def pop(self, key: _T, default: _P | _D) -> _P | _D:
        """Remove the key and return its value. If it is absent, return `default` or raise KeyError.
        O(log n) amortized, with no comparison.

        >>> PriorityDict({"a": 3, "b": 1}).pop("a")
        3
        """
    def setdefault(self, key: _T, default: _P | None = None) -> _P:
        """Return the key's value, after adding it with `default` if it is absent."""
    def clear(self) -> None:
        """Remove every entry and give the memory back. O(n)."""
    @property
    def reverse(self) -> bool:
        """Whether the highest priority is the front."""
    @property
    def ties(self) -> _Ties:
        """The rule for equal priorities: "added", "changed" or "newest"."""
    def stats(self) -> Stats:
        """Return the shape of the heap. O(n), with no comparison."""
    def check(self) -> None:
        """Verify every invariant; AssertionError names a broken one. O(n), one comparison an edge."""
    def to_svg(self, max_nodes: SupportsIndex = 200) -> str:
        """Return a drawing of up to `max_nodes` nodes as SVG. It compares and changes nothing."""
    @classmethod
    def _adopt_methods(cls) -> None: ...
    def _configure(
        self, key: Callable[[_P], object] | None, reverse: bool, ties: _Ties, at_end: bool
    ) -> None: ...
    def _assign_all(self, pairs: Iterable[tuple[_T, _P]]) -> None: ...
    def _swap_values(self, first: _T, second: _T) -> None: ...
    def _rename(self, key: _T, new_key: _T) -> bool: ...
    def _pushpop(self, key: _T, value: _P) -> tuple[_T, _P] | None: ...
    def _peek_or_none(self) -> tuple[_T, _P] | None: ...
    def _pop_or_none(self) -> tuple[_T, _P] | None: ...
    def _iterate(self, keys: bool, values: bool, backwards: bool) -> Iterator[Any]: ...
    def _copy_from(self, original: KeyedHeap[_T, _P]) -> None: ...
    @property
    def _key_function(self) -> Callable[[_P], object] | None: ...
    def _save(self) -> tuple[Any, ...]: ...
    def _load(self, state: object) -> None: ...
    def __len__(self) -> int: ...
    def __contains__(self, key: object, /) -> bool: ...
    def __getitem__(self, key: _T, /) -> _P: ...
    def __setitem__(self, key: _T, value: _P, /) -> None: ...
    def __delitem__(self, key: _T, /) -> None: ...
    def __iter__(self) -> Iterator[_T]: ...
    @classmethod
    def __class_getitem__(cls, key: Any) -> GenericAlias: ...

@final
class Heap:
    """One of the paper's family of heaps, for floats, counting its comparisons and its steps.

    `kind` is one of `KINDS`. Entries are numbered from 0, and of equal priorities the lowest number
    leaves first. It is an instrument: it keeps a node for every entry ever pushed.
    """
    def __new__(cls, kind: _Kind = "padovan") -> Self: ...
    def push(self, priority: float) -> int:
        """Add an entry and return its number."""
    def peek(self) -> tuple[int, float]:
        """Return the lowest (entry, priority), or raise EmptyError."""
    def pop(self) -> tuple[int, float]:
        """Remove and return the lowest (entry, priority), or raise EmptyError."""
    def decrease_key(self, entry: SupportsIndex, priority: float) -> None:
        """Lower an entry's priority, or leave it equal. An absent entry raises KeyError, a higher
        priority ValueError, and a binomial heap NotImplementedError.
        """
    def remove(self, entry: SupportsIndex) -> tuple[int, float]:
        """Remove and return (entry, priority). An absent entry raises KeyError, and a binomial heap
        NotImplementedError.
        """
    @property
    def kind(self) -> _Kind:
        """Which of `KINDS` this is."""
    @property
    def comparisons(self) -> int:
        """The comparisons between entries so far."""
    @property
    def steps(self) -> int:
        """The pushes, cuts, removals, roots visited, links, children placed and rank rules applied so far."""
    @property
    def front_degree(self) -> int:
        """The number of children of the lowest root: the new roots that a pop after a peek leaves."""
    def stats(self) -> Stats:
        """Return the shape of the heap, with those potentials that the paper gives for this kind."""
    def check(self) -> None:
        """Verify this kind's invariants; AssertionError names a broken one. The counters do not move."""
    def to_svg(self, max_nodes: SupportsIndex = 200) -> str:
        """Return a drawing of up to `max_nodes` nodes as SVG. It changes nothing."""
    def __len__(self) -> int: ...

@final
class Search(Generic[_Node, _Cost]):
    """A best-first search that goes only as far as it is asked to, and goes on from there when asked again.

    `graph` gives a node's arcs, and is never copied. It is a mapping, a sequence by node number, a function,
    or a NetworkX graph. A node's arcs are a mapping from neighbour to weight, or an iterable of
    (neighbour, weight). A weight of inf is no arc.

    `source` is a node, which costs 0. A list or a set is several, and a dict gives each its own cost.

    `weight` is for arcs that hold something else than a weight. A string is the key of the weight in what
    they hold, and a function turns that into the weight. A number says that the arcs are bare neighbours,
    each of that weight.

    `heuristic` estimates the cost that remains from a node, which makes this A*. It is called once for each.

    `combine` makes a neighbour's cost from a node's cost and an arc's weight. "sum" finds shortest paths,
    "max" those whose worst arc is least, and "last" Prim's spanning tree. With the last two, weights may be
    negative, a source's cost counts only if a dict gave it, and there can be no heuristic.

    Iterating settles one (node, cost) at each step. If your own code raises, nothing is lost, and the next
    call goes on.

    >>> roads = {"a": {"b": 7, "c": 2}, "b": {"d": 1}, "c": {"b": 3}}
    >>> Search(roads, "a").path("d")
    ['a', 'c', 'b', 'd']
    """
    @overload
    def __new__(
        cls,
        graph: object,
        source: list[_Node] | set[_Node] | Mapping[_Node, Any],
        *,
        weight: object = None,
        heuristic: Callable[[_Node], object] | None = None,
        combine: _Combine = "sum",
    ) -> Search[_Node, _Cost]: ...
    @overload
    def __new__(
        cls,
        graph: object,
        source: _Node,
        *,
        weight: object = None,
        heuristic: Callable[[_Node], object] | None = None,
        combine: _Combine = "sum",
    ) -> Search[_Node, _Cost]: ...
    def cost(self, node: _Node) -> _Cost:
        """Search until the node is settled, and return its cost. Raises NoPathError if it cannot be reached.

        >>> Search({"a": {"b": 7, "c": 2}, "c": {"b": 3}}, "a").cost("b")
        5
        """
    def path(self, node: _Node) -> list[_Node]:
        """Search as `cost` does, and return the nodes from a source to this one.

        >>> Search([[1], [2], []], 0, weight=1).path(2)
        [0, 1, 2]
        """
    def parent(self, node: _Node) -> _Node | None:
        """Search as `cost` does, and return the node before this one, or None for a source."""
    def run(self, limit: object = None) -> dict[_Node, _Cost]:
        """Settle every node, or each whose cost plus estimate is at most `limit`.

        Returns a new dict of all the nodes settled so far, in order, with their costs.

        >>> Search({"a": {"b": 7, "c": 2}, "c": {"b": 3}}, "a").run(4)
        {'a': 0, 'c': 2}
        """
    @property
    def settled(self) -> Mapping[_Node, _Cost]:
        """A live, read-only mapping of the settled nodes to their costs. It never advances the search."""
    def _settled_cost(self, node: _Node) -> _Cost: ...
    def _settled_nodes(self) -> list[_Node]: ...
    def _settled_count(self) -> int: ...
    def __iter__(self) -> Self: ...
    def __next__(self) -> tuple[_Node, _Cost]: ...
    def __sizeof__(self) -> int: ...
    @classmethod
    def __class_getitem__(cls, key: Any) -> GenericAlias: ...

@final
class Tournament:
    def __new__(cls, items: int) -> Self: ...
    def questions(self, count: SupportsIndex, limit: SupportsIndex | None) -> list[tuple[int, int]]: ...
    def answer(self, question: tuple[int, int], first_is_ahead: bool) -> bool: ...
    def leaders(self, count: SupportsIndex) -> list[int]: ...
    def best_guess(self, count: SupportsIndex) -> list[int]: ...
    def __sizeof__(self) -> int: ...
    def save(self) -> tuple[bytes, bytes]: ...
    @staticmethod
    def load(state: object) -> Tournament: ...
    @property
    def comparisons(self) -> int: ...
    @property
    def settled(self) -> int: ...

@final
class Directory:
    def __new__(cls) -> Self: ...

def kind_of_order(cls: type) -> str: ...
def restore_handle(state: object) -> Handle[Any, Any]: ...
def restore_index_heap(state: object) -> IndexHeap[Any]: ...
def c_interface() -> tuple[list[str], list[tuple[int, type[Exception], str]], list[str], list[int]]: ...

_C_API: object
