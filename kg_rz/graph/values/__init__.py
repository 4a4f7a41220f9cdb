"""What the values of statements mean, however they are spelled. Start at `comparing.py`.

`1,200` and `1200` are two spellings of one number, and the year `1902` is a coarser value than the
day `1902-05-21`. There is a module for each type of value. All follow one principle: to join two
values that differ would hide a conflict, which is worse than to show a false one.
"""
