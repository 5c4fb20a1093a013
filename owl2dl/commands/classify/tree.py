"""Hierarchies drawn as trees, with labels."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence

from owl2dl.commands.classify.root_causes import Unsatisfiable
from owl2dl.lookup import display_name, short_name
from owl2dl.notes import Notes
from owl2dl.phrases import listed
from owl2dl.run.hierarchy.result import Hierarchy
from owl2dl.signature import THING


def draw(hierarchy: Hierarchy, notes: Notes) -> Iterator[str]:
    """A name stands under each of its parents, and what is below it only under the first."""
    captions: dict[str, str] = {}
    children: dict[str | None, list[str]] = defaultdict(list)
    for name in hierarchy.names:
        group = sorted([name, *hierarchy.equivalents(name)], key=lambda one: (one == THING.name, one))
        if name == group[0] and name not in hierarchy.unsatisfiable:
            captions[name] = " ≡ ".join(display_name(one, notes) for one in group)
            for parent in [*hierarchy.parents(name)] or (None,):
                children[parent].append(name)

    def below(parent: str | None) -> list[str]:
        """Last first, as the stack takes them."""
        names = children.get(parent, ())
        return sorted(names, key=lambda name: notes.labels.get(name, captions[name]).casefold(), reverse=True)

    drawn: set[str] = set()
    stack = [(name, "", "") for name in below(None)]
    while stack:
        name, branch, trunk = stack.pop()
        if name in drawn and name in children:
            yield f"{branch}{captions[name]} (see above)"
            continue
        drawn.add(name)
        yield branch + captions[name]
        for position, child in enumerate(below(name)):
            stack.append((child, f"{trunk}├─ ", f"{trunk}│  ") if position else (child, f"{trunk}└─ ", f"{trunk}   "))


def list_unsatisfiable(classes: Sequence[Unsatisfiable], notes: Notes) -> Iterator[str]:
    for name, root in classes:
        cause = "" if name == root else f", since it needs {display_name(root, notes)}"
        yield display_name(name, notes) + cause


def about_unsatisfiable(classes: Sequence[Unsatisfiable], notes: Notes) -> str:
    """Two sentences, or none if there is no such class."""
    if not classes:
        return ""
    roots = listed([display_name(name, notes) for name, root in classes if name == root])
    amount = "1 class is" if len(classes) == 1 else f"{len(classes):,} classes are"
    why = f'`owl2dl explain --fact "{short_name(classes[0].iri, notes)} rdfs:subClassOf owl:Nothing"` says why.'
    return f"{amount} unsatisfiable; start with {roots}.\n{why}"
