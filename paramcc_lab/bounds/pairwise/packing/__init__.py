"""The sparse bound, which packs stars. `rounds.pack_stars` is the way in.

A *star* is a centre and k leaves. Its *spokes* are the pairs of the centre with a leaf. If the
spokes attract and the leaves repel each other, every clustering gets at least k − 1 of the star's
pairs wrong. Give each star a *multiplier* y, and let it put the *load* y on each of its pairs. If
no pair is loaded beyond its weight, every clustering costs at least ``Σ (k − 1)·y``. A pair may be
overloaded too, and the bound then pays for the overload.

The input is a `PairwiseForm`. It lists some pairs, each with a *net* weight that is above 0 if the
pair attracts. All others are *unlisted*, and repel by a formula.

A *fractional clustering* t gives each pair a number from 0, for apart, to 1, for together. In these
terms a star is the inequality ``t(spokes) − t(pairs of leaves) ≤ 1``, also called a *row*.

| Module | Job |
| --- | --- |
| `stars` | The arrays that the kernels pass to each other |
| `greedy`, `cycles` | Two ways to a first packing, which overloads nothing |
| `separation` | New stars that the current fractional clustering t violates |
| `links` | Which pairs need a variable, and which variables each star has |
| `ascent` | Better multipliers, and the next t |
| `rounds` | The first packing, and then rounds of `separation`, `links` and `ascent` |
"""
