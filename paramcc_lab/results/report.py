"""A report on a result, in sentences that are written from its numbers."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from paramcc_lab import metrics
from paramcc_lab._util.words import count
from paramcc_lab.datasets.dataset import Dataset
from paramcc_lab.graphs import Bipartite
from paramcc_lab.problems.overlapping import OverlappingCC
from paramcc_lab.problems.pairwise.signed import ClusterEditing, LambdaCC
from paramcc_lab.problems.shared.base import BuiltinProblem, Problem
from paramcc_lab.results.prose import Paragraph, Prose, listing, name_of
from paramcc_lab.results.result import Result, inspector_of
from paramcc_lab.results.scale import scale_in_words
from paramcc_lab.results.summary import amount, amount_down, counted, gap_in_words
from paramcc_lab.results.wording import OBJECTIVES, contents_in_words, pair_in_words, size_in_words

if TYPE_CHECKING:
    import pandas as pd

    from paramcc_lab.resolution.profile import Profile

#: A gap of at most this share of the bound is called small.
_SMALL_GAP = 0.05
#: Two clusterings are nearly the same from this ARI upward...
_HIGH_ARI = 0.9
#: ...agree in the main from this one...
_FAIR_ARI = 0.5
#: ...and have little in common below this one.
_LOW_ARI = 0.2
#: Another λ is worth a mention if its ARI against the known classes is higher by this much.
_BETTER_ARI = 0.02
#: A clustering says little if its largest cluster has this share of the nodes...
_GIANT_SHARE = 0.9
#: ...or if this share of them is alone.
_ALONE_SHARE = 0.5
#: Another scale rivals the chosen one if it has this share of its stability. A stricter test would
#: single out a scale on a path, which has none: its second best has three quarters.
_RIVAL_STABILITY = 0.5
#: The summary names the members, or the merged classes, of this many clusters.
_NAMED_CLUSTERS = 4
#: The method "exact" is suggested up to this many nodes.
_EXACT_NODES = 100
#: The least time limit that is suggested, in seconds.
_SUGGESTED_SECONDS = 60
#: Two costs that differ by less than this share are equal, but for rounding.
_SAME_COST = 1e-9


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Report:
    """What was read, what was found, how sure that is, and what to try next.

    `workflow.report` makes one. Its methods return paragraphs that a notebook shows, and that
    `str` turns into text. Names in them are never read as Markdown, HTML or formulas.

    Attributes
    ----------
    dataset : Dataset
        What was read, under the name of its file.
    reading : str
        How a file was understood, in the one line of `preview`. It is empty for a dataset.
    notes : list of str
        All that was merged, dropped or guessed on the way.
    classes : dict
        The known class of each node that has one.
    problem : Problem
    result : Result
    profile : Profile or None
        The profile from which λ was chosen, if it was.
    proved : float
        The bound that `verify` derived from the result's certificate.
    second : Result
        What another search found, from another seed.
    cost_alone : float
        The cost of leaving every node alone.
    time_limit : float or None
        The seconds that the first search was given.
    """

    dataset: Dataset
    reading: str = ""
    notes: list[str]
    classes: dict[Hashable, Hashable]
    problem: Problem
    result: Result
    profile: Profile | None
    proved: float
    second: Result
    cost_alone: float
    time_limit: float | None

    @cached_property
    def margins(self) -> pd.DataFrame:
        """The table of `Result.margins`, computed once."""
        return self.result.margins()

    @cached_property
    def scores(self) -> dict[str, float]:
        """The "ari" and the "nmi" against the known classes, if at least two nodes have one."""
        if len(self.classes) < 2:
            return {}
        truth, found = list(self.classes.values()), self.result.labels[self._labelled]
        return {"ari": metrics.ari(truth, found), "nmi": metrics.nmi(truth, found)}

    @property
    def has_small_gap(self) -> bool:
        """Whether the cost above the floor is proved to be within 5% of the least possible."""
        bound = self.result.excess_bound or 0.0
        return self.result.optimal or self.result.excess <= (1 + _SMALL_GAP) * bound

    def summary(self) -> Prose:
        """Say in a few lines what the other methods say at length.

        Returns
        -------
        Prose
        """
        goal = OBJECTIVES[type(self.problem)].goal
        found = f"{counted(self.result)}. {self._sizes()} {self._members()}".strip()
        found += f" {scale_in_words(self.result)}"
        again = f"The first search and a second one {_likeness(self._ari_of_second)}."
        sure = f"{self._gap()} {again} {self._doubtful_count()}"
        read = f"{self.dataset.name}, {size_in_words(self.dataset.data)}"
        read += f" ({self.reading})." if self.reading else "."
        paragraphs = [
            Paragraph(f"{read} {self.dataset.description}".strip(), "Read:"),
            Paragraph(f"{goal}.", "Looked for:"),
            Paragraph(found.strip(), "Found:"),
            Paragraph(sure, "How sure:"),
        ]
        if self.profile is not None:
            text = "the number of clusters depends on a scale, which was chosen for you."
            paragraphs.append(Paragraph(f"{text} {_scale_verdict(self.profile)}", "The scale:"))
        if self.notes:
            text = f"see the {count(len(self.notes), 'note')} on what was read."
            paragraphs.insert(1, Paragraph(text, "Check:"))
        if self.scores:
            text = f"{self._agreement()} (A perfect match scores 1, and chance about 0.)"
            text += self._merged_classes()
            paragraphs.append(Paragraph(text, "Against the known classes:"))
        return Prose(paragraphs)

    def what_was_read(self) -> Prose:
        """Describe the input, and list all that was changed or guessed in reading it.

        Returns
        -------
        Prose
        """
        dataset = self.dataset
        size = f"{dataset.name} was read as {size_in_words(dataset.data)}."
        paragraphs = [Paragraph(f"{size} {contents_in_words(dataset.data)}")]
        if self.reading:
            paragraphs.append(Paragraph(f"{self.reading}.", "Understood as:"))
        if dataset.description:
            paragraphs.append(Paragraph(dataset.description, "About it:"))
        if dataset.citation:
            paragraphs.append(Paragraph(dataset.citation, "Source:"))
        paragraphs += [Paragraph(f"{note.rstrip('.')}.", "Note:") for note in self.notes]
        if not self.notes and not dataset.description:  # which says what loading has changed
            paragraphs.append(Paragraph("Nothing was merged, dropped or guessed in reading it."))
        return Prose(paragraphs)

    def what_was_found(self) -> Prose:
        """Say what the objective charges for, and describe the clusters.

        Returns
        -------
        Prose
        """
        objective = OBJECTIVES[type(self.problem)]
        asked = (
            f"The problem is {self.result.objective}. It looks for {objective.goal}. "
            f"{objective.charges}"
        )
        if self._ignores_sides:
            asked += " This problem takes no notice of which kind a node is."
        paragraphs = [Paragraph(asked, "The question.")]
        if isinstance(self.problem, LambdaCC) and self.problem.graph.n_edges:
            paragraphs.append(Paragraph(pair_in_words(self.problem), "One pair, for example."))
        answer = f"The search found {counted(self.result)}. {self._sizes()}"
        if self.result.overlaps:
            shared = [node for node, own in self.result.memberships().items() if len(own) > 1]
            answer += f" Clusters overlap in {count(len(shared), 'node')}: {listing(shared)}."
        answer += (
            f" This clustering costs {amount(self.result.cost)}, where leaving every node alone "
            f"costs {amount(self.cost_alone)}."
        )
        return Prose([*paragraphs, Paragraph(answer, "The answer.")])

    def how_near_optimal(self) -> Prose:
        """Say what the bound proves, and whether a second search agrees with the first.

        Returns
        -------
        Prose
        """
        bound = self._gap()
        has_bound = not isinstance(self.problem, OverlappingCC)
        if has_bound:
            is_confirmed = self.proved == self.result.lower_bound
            verdict = "confirms this" if is_confirmed else f"proves {amount_down(self.proved)}"
            bound += f" The certificate was checked without the solver, and {verdict}."
            if not self.has_small_gap:
                bound += " That gap is wide, and does not tell whether a cheaper clustering exists."
        again = self._second_search()
        if has_bound and not self.has_small_gap and self._ari_of_second >= _HIGH_ARI:
            again += " That suggests, without proving it, that the bound is the weak side."
        return Prose([Paragraph(bound, "The bound."), Paragraph(again, "A second search.")])

    def doubtful_nodes(self) -> Prose:
        """Count the nodes that could nearly as well be elsewhere, and explain the first.

        Returns
        -------
        Prose
        """
        text = self._doubtful_count()
        if self.margins["doubtful"].any():
            first = self.margins.iloc[0]
            place = "alone" if first["next_best"] < 0 else f"in cluster {first['next_best']}"
            change = "raise" if first["move_cost"] >= 0 else "lower"
            effect = f"{change} the cost by {abs(first['move_cost']):.3g}"
            if first["move_cost"] == 0:
                effect = "not change the cost at all"
            doubtful = self.margins.loc[self.margins["doubtful"], "node"].tolist()
            if len(doubtful) == 1:
                text += f" It is {listing(doubtful)}, in cluster {first['cluster']}."
            else:
                text += f" They are {listing(doubtful)}."
                text += f" The first of them is in cluster {first['cluster']}."
            text += f" Putting it {place} would {effect}."
            if first["move_cost"] < 0:
                text += " Either the search missed that move, or it had a reason beyond the cost."
        return Prose([text])

    def other_scales(self) -> Prose:
        """Say how λ was chosen, and how stable that choice is.

        Returns
        -------
        Prose
        """
        if self.profile is None:
            return Prose(["No λ was chosen from a profile in this run, so there is none to show."])
        chosen = self.profile.alternatives(1)[0]
        text = (
            f"The profile has {count(len(self.profile.regimes), 'regime')}. This report uses λ = "
            f"{chosen['lam']:.4g}, around which the clustering changes least, leaving aside "
            f"clusterings that are nearly one cluster or mostly single nodes and pairs. Its "
            f"stability is {chosen['stability']:.3f}"
        )
        if rival := _rival_scale(self.profile):
            text += f", and that of the best plainly different one is {rival['stability']:.3f}"
        text += f". {_scale_verdict(self.profile)}"
        if self.profile.status != "done":
            text += " The search over λ was stopped early, so it may have missed some."
        return Prose([text])

    def against_classes(self) -> Prose:
        """Say how well the clusters agree with the known classes.

        Returns
        -------
        Prose
        """
        if not self.scores:
            return Prose(["There is nothing to compare: fewer than two nodes have a known class."])
        n_classes = count(len(set(self.classes.values())), "class", "classes")
        text = (
            f"{len(self.classes):,} of the {len(self.result.nodes):,} nodes have a label, in "
            f"{n_classes}. {self._agreement()} The NMI is {self.scores['nmi']:.2f}."
        )
        table = self.class_table()
        best, worst = table["best F1"].idxmax(), table["best F1"].idxmin()
        if best != worst:
            text += (
                f" The class that is recovered best is {name_of(best)}, and the one that is "
                f"recovered worst is {name_of(worst)}."
            )
        return Prose([text + self._merged_classes()])

    def class_table(self) -> pd.DataFrame:
        """Return a row for each known class, the largest first.

        Returns
        -------
        DataFrame
            Its number of `nodes`, the cluster that it is `mostly in`, how many of its nodes are
            `there`, and the `best F1` score of any cluster against it.
        """
        import pandas as pd

        truth, found = list(self.classes.values()), self.result.labels[self._labelled].tolist()
        best_f1 = metrics.best_f1(truth, found) if truth else {}
        clusters_of: dict[Hashable, Counter[int]] = {name: Counter() for name in truth}
        for name, cluster in zip(truth, found, strict=True):
            clusters_of[name][cluster] += 1
        rows = [
            (name, clusters.total(), *clusters.most_common(1)[0], best_f1[name])
            for name, clusters in clusters_of.items()
        ]
        table = pd.DataFrame(rows, columns=["class", "nodes", "mostly in", "there", "best F1"])
        return table.set_index("class").sort_values("nodes", ascending=False, kind="stable")

    def what_to_try_next(self) -> Prose:
        """Suggest the changes to the parameters that these numbers call for.

        Returns
        -------
        Prose
        """
        others = [*self._on_sides(), *self._on_scale(), *self._on_knowledge()]
        if self.has_small_gap:  # more effort is then the least useful change
            return Prose([*others, *self._on_effort()])
        return Prose([*self._on_effort(), *others])

    @property
    def _ignores_sides(self) -> bool:
        """Whether the input has two kinds of node, and the problem charges them all alike."""
        is_plain = isinstance(self.problem, LambdaCC | ClusterEditing)
        return is_plain and isinstance(self.dataset.data, Bipartite)

    @cached_property
    def _labelled(self) -> np.ndarray:
        """The positions of the nodes in `classes`, in its order."""
        position = {node: i for i, node in enumerate(self.result.nodes)}
        return np.array([position[node] for node in self.classes], np.int64)

    @cached_property
    def _ari_of_second(self) -> float:
        """How well the two searches agree. A node in several clusters counts for its largest."""
        return metrics.ari(self.result.labels, self.second.labels)

    @cached_property
    def _cluster_sizes(self) -> list[int]:
        return [len(cluster) for cluster in self.result.clusters]

    def _sizes(self) -> str:
        """Give the sizes of the largest clusters, and count the nodes that are alone."""
        groups = [f"{size:,}" for size in self._cluster_sizes if size > 1]
        n_alone = self._cluster_sizes.count(1)
        if not groups:
            return "No two nodes are together."
        if len(groups) == 1:
            sizes = f"The largest has {groups[0]} nodes"
        elif len(self._cluster_sizes) == len(groups) <= 5:
            return f"They have {listing(groups)} nodes."
        else:
            sizes = f"The largest have {listing(groups[:5])} nodes"
        if not n_alone:
            return f"{sizes}, and no node is alone."
        return f"{sizes}, and {count(n_alone, 'node is', 'nodes are')} alone."

    def _members(self) -> str:
        """Name the best connected nodes of the largest clusters."""
        sentences = []
        for number, members in enumerate(inspector_of(self.result).members[:_NAMED_CLUSTERS]):
            if members.size > 1:
                names = [self.result.nodes[node] for node in members]
                sentences.append(f"Cluster {number} has {listing(names, 4)}.")
        return " ".join(sentences)

    def _merged_classes(self) -> str:
        """Name the clusters that hold most of several classes, if any do, after a space."""
        table = self.class_table()
        classes_in = defaultdict(list)
        for name, cluster in table.loc[2 * table["there"] > table["nodes"], "mostly in"].items():
            classes_in[cluster].append(name)
        mergers = [
            f"{listing(names)} are each mostly in cluster {cluster}"
            for cluster, names in sorted(classes_in.items())
            if len(names) > 1
        ]
        if not mergers:
            return ""
        text = f" Some classes are merged: {'; '.join(mergers[:_NAMED_CLUSTERS])}."
        if len(mergers) > _NAMED_CLUSTERS:
            text += f" The same happens in {count(len(mergers) - _NAMED_CLUSTERS, 'more cluster')}."
        return text

    def _gap(self) -> str:
        if isinstance(self.problem, OverlappingCC):
            return (
                "No bound helps with this problem: a cluster for each edge would cost nothing, so "
                "the search also charges for overlap, and nothing is proved about that."
            )
        return gap_in_words(self.result)

    def _doubtful_count(self) -> str:
        n_doubtful = int(self.margins["doubtful"].sum())
        if not n_doubtful:
            return "No single node could nearly as well be elsewhere."
        return (
            f"{n_doubtful:,} of the {len(self.margins):,} nodes could nearly as well be elsewhere."
        )

    def _agreement(self) -> str:
        ari = self.scores["ari"]
        return (
            f"On the {len(self.classes):,} labelled nodes, the clusters and the classes "
            f"{_likeness(ari)}, with an ARI of {ari:.2f}."
        )

    def _second_search(self) -> str:
        first, second = self.result, self.second
        opening = f"Starting afresh from the seed {second.seed}"
        if self.time_limit is not None:
            opening += ", with less time"
        if set(map(frozenset, first.clusters)) == set(map(frozenset, second.clusters)):
            return f"{opening}, it found the very same clusters."
        tie = ""
        if math.isclose(second.excess, first.excess, rel_tol=_SAME_COST):
            cost = "the same cost"
            tie = " So the answer is not the only one at its cost."
        else:
            which = "lower" if second.excess < first.excess else "higher"
            cost = f"a cost that is {which} by {abs(second.excess - first.excess):,.4g}"
        ari = self._ari_of_second
        return (
            f"{opening}, it found {counted(second)} at {cost}. The two clusterings "
            f"{_likeness(ari)}, with an ARI of {ari:.2f}.{tie}"
        )

    def _on_effort(self) -> Iterator[Paragraph]:
        """Say whether more time could give a cheaper clustering."""
        if isinstance(self.problem, OverlappingCC):
            text = "With no bound to judge by, trust the clusters that several seeds agree on."
            yield Paragraph(text, "Try other seeds.", f"seed = {self.second.seed}")
            return
        if self.result.optimal:
            which = " that obeys the constraints" if "constraints" in self.result.details else ""
            yield Paragraph(f"No clustering{which} is cheaper.", "More time would not help.")
            return
        seconds = max(_SUGGESTED_SECONDS, 4 * (self.time_limit or 0))
        lead, text = "Give it more time.", "A longer run works on the clustering and the bound:"
        if self.has_small_gap:
            lead, text = "More time can gain little.", "To work on the small gap all the same:"
        yield Paragraph(text, lead, f"time_limit = {seconds:g}")
        if len(self.result.nodes) <= _EXACT_NODES:
            text = "The input is small enough to try to close the gap by branching:"
            code = 'pcc.solve(result.problem, "exact", time_limit=600)'
            if "constraints" in self.result.details:
                text = "The input is small enough to try branching. Add your constraints to:"
            yield Paragraph(text, "Ask for a proof.", code)

    def _on_sides(self) -> Iterator[Paragraph]:
        """Name the problem that is made for two kinds of node, if this one is not."""
        if self._ignores_sides:
            text = (
                "Two nodes of one kind cannot have an edge, yet this problem charges for joining "
                "them. Another is made for such data, and takes options of its own:"
            )
            yield Paragraph(text, "Use the two kinds of node.", 'problem = "pbcc"')

    def _on_scale(self) -> Iterator[Paragraph]:
        """Say how to get larger or smaller clusters, and whether these seem to call for it."""
        objective = OBJECTIVES[type(self.problem)]
        sizes, n = self._cluster_sizes, len(self.result.nodes)
        if "n_clusters" in self.result.details.get("constraints", ()):
            text = "You have fixed the number of clusters. Without n_clusters, the data set it."
            yield Paragraph(text, "Try another number.")
        elif sizes.count(1) > _ALONE_SHARE * n:
            text = f"Most nodes are alone. For larger clusters, {objective.coarser}."
            yield Paragraph(text, "Try a coarser scale.")
        elif sizes and sizes[0] >= _GIANT_SHARE * n:
            text = f"One cluster has nearly all the nodes. For smaller ones, {objective.finer}."
            yield Paragraph(text, "Try a finer scale.")
        elif self.profile is None:
            text = f"For larger clusters, {objective.coarser}. For smaller ones, {objective.finer}."
            yield Paragraph(text, "Try another scale.")
        if self.profile is None:
            return
        chosen, *others = self.profile.alternatives(3)
        for other in others:
            lead = f"Try about {count(int(other['n_clusters']), 'cluster')}."
            text = (
                f"That scale has the stability {other['stability']:.3f}, where this one has "
                f"{chosen['stability']:.3f}:"
            )
            yield Paragraph(text, lead, _with_lam(other["lam"]))
        if self.scores:
            yield from self._on_fitting(self.profile)

    def _on_fitting(self, profile: Profile) -> Iterator[Paragraph]:
        """Name the λ that suits the known classes best, if it suits them better than this one."""
        _, truth = np.unique([str(name) for name in self.classes.values()], return_inverse=True)
        scores = [metrics.ari(truth, regime.labels[self._labelled]) for regime in profile.regimes]
        best = int(np.argmax(scores))
        if scores[best] >= self.scores["ari"] + _BETTER_ARI:
            text = (
                f"Another λ reaches an ARI of {scores[best]:.2f}. It was picked by looking at the "
                "classes, so that score is no fair test of the method:"
            )
            yield Paragraph(text, "Fit the known classes.", _with_lam(profile.middle_of(best)))

    def _on_knowledge(self) -> Iterator[Paragraph]:
        """Say how the reader's own knowledge could settle what the data leave open."""
        is_steerable = isinstance(self.problem, BuiltinProblem) and self.problem.takes_constraints
        if is_steerable and self.margins["doubtful"].any():
            yield from self._on_doubts()
        if not self.scores:
            text = "A low cost does not show that the clusters mean anything. Label some nodes:"
            yield Paragraph(text, "Test it against what you know.", 'labels = "classes.csv"')

    def _on_doubts(self) -> Iterator[Paragraph]:
        """Show the constraint that would move the most doubtful node."""
        node, cluster, next_best = self.margins.iloc[0][["node", "cluster", "next_best"]]
        constraint, place = ("apart", cluster) if next_best < 0 else ("together", next_best)
        partners = [other for other in self.result.clusters[place] if other != node]
        if partners:
            text = (
                'If you know where one belongs, name pairs that must be "together" or "apart". '
                f"For example, to put {name_of(node)} {'apart from' if next_best < 0 else 'with'} "
                f"{name_of(partners[0])}:"
            )
            own_id = self.result.nodes[self.result.nodes.index(node)]  # and not pandas' copy of it
            code = f'options = {{"{constraint}": [{(own_id, partners[0])!r}]}}'
            yield Paragraph(text, "Settle the doubtful nodes.", code)


def _rival_scale(profile: Profile) -> dict[str, float] | None:
    """Return the stablest alternative to the chosen λ, of those whose clusterings say something."""
    for other in profile.alternatives()[1:]:
        labels = profile.regimes[int(profile.regime_at(other["lam"]))].labels
        sizes = np.bincount(labels[profile.parametric.linked], minlength=1)
        has_giant = sizes.max() >= _GIANT_SHARE * sizes.sum()
        is_mostly_alone = np.count_nonzero(sizes == 1) > _ALONE_SHARE * sizes.sum()
        if not has_giant and not is_mostly_alone:
            return other
    return None


def _scale_verdict(profile: Profile) -> str:
    """Say whether the data single out the chosen λ."""
    rival = _rival_scale(profile)
    if rival is None:
        return "No other scale offers a plainly different clustering that is worth a look."
    clusters = count(int(rival["n_clusters"]), "cluster")
    if rival["stability"] >= _RIVAL_STABILITY * profile.alternatives(1)[0]["stability"]:
        return f"The data do not single out this scale: one with {clusters} has a fair claim too."
    return f"The data favour this scale: the next best, with {clusters}, is clearly less stable."


def _likeness(ari: float) -> str:
    """Put an ARI into words, as the verb of a sentence about two clusterings."""
    if ari == 1:
        return "agree fully"
    if ari >= _HIGH_ARI:
        return "agree closely"
    if ari >= _FAIR_ARI:
        return "agree in the main"
    return "agree only in part" if ari >= _LOW_ARI else "have little in common"


def _with_lam(lam: float) -> str:
    """Write the line of the notebook's parameters that sets λ."""
    return f'options = {{"lam": {lam:.5g}}}'
