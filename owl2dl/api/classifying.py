"""The public function for the hierarchy."""

from __future__ import annotations

from typing import Unpack

from owl2dl.api.arguments import SharedOptions, Source, loaded
from owl2dl.api.results import InconsistentError
from owl2dl.commands.classify.classify import classify_input
from owl2dl.commands.classify.result import Classification


def classify(ontology: Source, *, properties: bool = False, **options: Unpack[SharedOptions]) -> Classification:
    """The class hierarchy, and with `properties` theirs too. Raises InconsistentError if the ontology is so."""
    found = classify_input(*loaded(ontology, options), properties=properties)
    if found.report.consistent is False:
        raise InconsistentError(found.report)
    return found
