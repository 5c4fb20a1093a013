"""A compiler from OWL 2 ontologies to datalog.

The names in `__all__` are the whole public interface. Each is imported when it is first used.
"""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "0.1.0"

if TYPE_CHECKING:
    from owl2dl.api.answers import Answer as Answer
    from owl2dl.api.classifying import classify as classify
    from owl2dl.api.for_owlready import sync_reasoner as sync_reasoner
    from owl2dl.api.for_owlready import sync_reasoner_hermit as sync_reasoner_hermit
    from owl2dl.api.for_owlready import sync_reasoner_pellet as sync_reasoner_pellet
    from owl2dl.api.for_owlrl import DeductiveClosure as DeductiveClosure
    from owl2dl.api.for_owlrl import OWLRL_Semantics as OWLRL_Semantics
    from owl2dl.api.for_owlrl import RDFS_OWLRL_Semantics as RDFS_OWLRL_Semantics
    from owl2dl.api.for_owlrl import RDFS_Semantics as RDFS_Semantics
    from owl2dl.api.for_owlrl import expand as expand
    from owl2dl.api.functions import check as check
    from owl2dl.api.functions import compile as compile
    from owl2dl.api.functions import explain as explain
    from owl2dl.api.functions import materialise as materialise
    from owl2dl.api.functions import materialise as materialize  # noqa: F401
    from owl2dl.api.functions import query as query
    from owl2dl.api.reasoner import Reasoner as Reasoner
    from owl2dl.api.results import InconsistentError as InconsistentError
    from owl2dl.api.results import Materialisation as Materialisation
    from owl2dl.commands.check.result import Check as Check
    from owl2dl.commands.classify.result import Classification as Classification
    from owl2dl.commands.compile import Compilation as Compilation
    from owl2dl.commands.explain.explanation import Explanation as Explanation
    from owl2dl.errors import InputError as InputError
    from owl2dl.errors import LimitError as LimitError
    from owl2dl.errors import OutputError as OutputError
    from owl2dl.errors import Owl2dlError as Owl2dlError
    from owl2dl.errors import UnsupportedError as UnsupportedError
    from owl2dl.errors import UsageError as UsageError
    from owl2dl.report import Report as Report

_EXPORTS = {
    "api.classifying": ("classify",),
    "api.for_owlready": ("sync_reasoner", "sync_reasoner_hermit", "sync_reasoner_pellet"),
    "api.for_owlrl": ("DeductiveClosure", "OWLRL_Semantics", "RDFS_OWLRL_Semantics", "RDFS_Semantics", "expand"),
    "api.functions": ("check", "compile", "explain", "materialise", "query"),
    "api.answers": ("Answer",),
    "api.reasoner": ("Reasoner",),
    "api.results": ("InconsistentError", "Materialisation"),
    "commands.check.result": ("Check",),
    "commands.classify.result": ("Classification",),
    "commands.compile": ("Compilation",),
    "errors": ("InputError", "LimitError", "OutputError", "Owl2dlError", "UnsupportedError", "UsageError"),
    "commands.explain.explanation": ("Explanation",),
    "report": ("Report",),
}
_MODULES = {name: module for module, names in _EXPORTS.items() for name in names}
_SPELLINGS = {"materialize": "materialise"}
__all__ = sorted(_MODULES | _SPELLINGS)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]


# Type checkers would otherwise accept any misspelt name.
if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        name = _SPELLINGS.get(name, name)
        if name not in _MODULES:
            raise AttributeError(f"module 'owl2dl' has no attribute {name!r}")
        return getattr(import_module(f"owl2dl.{_MODULES[name]}"), name)
