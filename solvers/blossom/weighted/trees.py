"""What happens to alternating trees: they are planted, grow, shrink a cycle, expand a blossom, and dissolve."""

from solvers.blossom.records import Records, inlined, pasted, step
from solvers.blossom.weighted.least_slack import relabel, set_blossom_label
from solvers.blossom.weighted.nesting import link, merge, split
from solvers.blossom.weighted.state import EVEN, FREE, ODD, Blossom, BlossomSearch, Node, outermost
from solvers.kernels.arrays import NONE
from solvers.kernels.stopping import stopped


@pasted
def plant(search: BlossomSearch, b: int) -> None:
    """Makes a single, free blossom the root of a new tree."""
    root = search.blossoms[b]
    root.tree, root.inner, root.outer = root.base, root.base, NONE
    root.before = root.after = b
    relabel(search, b, EVEN)


@pasted
def grow(search: BlossomSearch, even: int, v: int) -> None:
    """Hangs the free blossom of v, and that of its mate, below a node of a tree."""
    nodes, blossoms = search.nodes, search.blossoms
    odd = outermost(nodes, v)
    below = outermost(nodes, blossoms[odd].mate)
    _join_tree(blossoms, odd, outermost(nodes, even), v, even)
    _join_tree(blossoms, below, odd, blossoms[below].base, blossoms[below].mate)
    relabel(search, odd, ODD)
    relabel(search, below, EVEN)


@step
def shrink(search: BlossomSearch, v: int, w: int) -> None:
    """Makes one even blossom of the cycle that a tight pair closes between two even nodes of a tree."""
    nodes, blossoms = search.nodes, search.blossoms
    apex = _meeting_blossom(nodes, blossoms, outermost(nodes, v), outermost(nodes, w))
    _link_cycle(nodes, blossoms, v, w, apex)
    b = merge(nodes, blossoms, search.status[0], apex)
    _join_tree(blossoms, b, apex, blossoms[apex].inner, blossoms[apex].outer)
    set_blossom_label(search, b, EVEN)
    child = apex
    while True:
        _leave_tree(blossoms, child)
        if blossoms[child].label == ODD:
            relabel(search, child, EVEN)
        set_blossom_label(search, child, FREE)
        child = blossoms[child].next
        if child == apex:
            return


@step
def expand(search: BlossomSearch, b: int) -> None:
    """Splits an odd blossom whose dual is 0.

    The children on the path of even length, from where the tree enters it to its base, take its place in the tree.
    The others become free.
    """
    nodes, blossoms = search.nodes, search.blossoms
    set_blossom_label(search, b, FREE)
    based = split(nodes, blossoms, search.status[0], b)
    inner, outer = blossoms[b].inner, blossoms[b].outer
    odd = outermost(nodes, inner)
    while True:
        _join_tree(blossoms, odd, b, inner, outer)
        relabel(search, odd, ODD)
        if odd == based:
            break
        even = outermost(nodes, blossoms[odd].mate)
        _join_tree(blossoms, even, b, blossoms[even].base, blossoms[even].mate)
        relabel(search, even, EVEN)
        if even == blossoms[odd].next:
            odd, inner, outer = blossoms[even].next, blossoms[even].tip, blossoms[even].tail
        else:
            odd = blossoms[even].previous
            inner, outer = blossoms[odd].tail, blossoms[odd].tip
    _leave_tree(blossoms, b)

    child = blossoms[based].next
    while child != based:
        if blossoms[child].label == FREE:
            relabel(search, child, FREE)
        child = blossoms[child].next


@step
def rematch(search: BlossomSearch, v: int, partner: int) -> None:
    """Gives v a new mate (or NONE). It is in a single free blossom, or in an even one, whose tree is then used up."""
    nodes, blossoms = search.nodes, search.blossoms
    b = outermost(nodes, v)
    _swap_path(nodes, blossoms, v, partner)
    while blossoms[b].label != FREE and not stopped(search.flag):
        relabel(search, b, FREE)
        b = blossoms[b].after


@inlined
def _swap_path(nodes: Records[Node], blossoms: Records[Blossom], v: int, partner: int) -> None:
    while True:
        even = blossoms[outermost(nodes, v)]
        above = even.mate
        even.base, even.mate = v, partner
        if above == NONE:
            return
        odd = blossoms[outermost(nodes, above)]
        odd.base, odd.mate = odd.inner, odd.outer
        v, partner = odd.outer, odd.inner


@inlined
def _join_tree(blossoms: Records[Blossom], b: int, member: int, inner: int, outer: int) -> None:
    blossom = blossoms[b]
    blossom.tree, blossom.inner, blossom.outer = blossoms[member].tree, inner, outer
    blossom.before, blossom.after = member, blossoms[member].after
    blossoms[blossom.after].before = blossoms[member].after = b


@inlined
def _leave_tree(blossoms: Records[Blossom], b: int) -> None:
    before, after = blossoms[b].before, blossoms[b].after
    blossoms[before].after, blossoms[after].before = after, before


@inlined
def _parent(nodes: Records[Node], blossoms: Records[Blossom], b: int) -> int:
    return NONE if blossoms[b].outer == NONE else outermost(nodes, blossoms[b].outer)


@step
def _meeting_blossom(nodes: Records[Node], blossoms: Records[Blossom], one: int, another: int) -> int:
    """The lowest blossom above two of one tree. They climb in turns, so the cost is that of the cycle."""
    climber, other = one, another
    while climber == NONE or not blossoms[climber].marked:
        if climber != NONE:
            blossoms[climber].marked = True
            climber = _parent(nodes, blossoms, climber)
        climber, other = other, climber
    for b in (one, another):
        while b != NONE and blossoms[b].marked:
            blossoms[b].marked = False
            b = _parent(nodes, blossoms, b)
    return climber


@step
def _link_cycle(nodes: Records[Node], blossoms: Records[Blossom], v: int, w: int, apex: int) -> None:
    """Links the blossoms from the apex down to v, across to w, and up again."""
    down, up = outermost(nodes, v), outermost(nodes, w)
    link(blossoms, down, up, v, w)
    while down != apex:
        parent = _parent(nodes, blossoms, down)
        link(blossoms, parent, down, blossoms[down].outer, blossoms[down].inner)
        down = parent
    while up != apex:
        parent = _parent(nodes, blossoms, up)
        link(blossoms, up, parent, blossoms[up].inner, blossoms[up].outer)
        up = parent
