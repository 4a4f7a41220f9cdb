"""The words of English that carry grammar, and little meaning of their own."""

SMALL_WORDS = frozenset(
    """
    a about after all also although am an and another any are as at be because been before being
    both but by can cannot could did do does during each every few for from had has have he her
    here hers him his how i if in into is it its many may me might more most much must my neither
    never no nobody none nor not nothing now of on one only or other our s several shall she should
    since so some somebody someone such t than that the their them then there these they this those
    three to two under until us was we were what when where which while who whom whose why will with
    without would you your
    """.split()  # noqa: SIM905
)
