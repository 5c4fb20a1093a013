"""One small ontology in every syntax, and short ways to write and show others."""

import bz2
import gzip
import io
import lzma
import zipfile

from owl2dl.load.loader import load_text
from owl2dl.load.syntaxes.functional_writer import Writer

EX = "http://example.org/"
OWL = "http://www.w3.org/2002/07/owl#"
RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
RDFS = "http://www.w3.org/2000/01/rdf-schema#"
TURTLE_PREFIXES = (
    f"@prefix : <{EX}> . @prefix owl: <{OWL}> . @prefix rdf: <{RDF}> . @prefix rdfs: <{RDFS}> . "
    "@prefix xsd: <http://www.w3.org/2001/XMLSchema#> . @prefix swrl: <http://www.w3.org/2003/11/swrl#> .\n"
)
RDF_ROOT = f'<rdf:RDF xmlns:rdf="{RDF}" xmlns:rdfs="{RDFS}" xmlns:owl="{OWL}" xmlns="{EX}">'

AXIOMS = ["SubClassOf(:Crêpe :Dish)"]
LABELS = {EX + "Crêpe": "crêpe\nflambée"}
SAMPLES = {
    "functional syntax": f"""Prefix(:=<{EX}>)
Ontology(<{EX}menu>
AnnotationAssertion(rdfs:label :Crêpe "crêpe
flambée"@en)
SubClassOf(:Crêpe :Dish)
)
""",
    "Turtle": TURTLE_PREFIXES
    + ':menu a owl:Ontology .\n:Crêpe rdfs:subClassOf :Dish ; rdfs:label """crêpe\nflambée"""@en .\n',
    "N-Triples": f"""<{EX}menu> <{RDF}type> <{OWL}Ontology> .
<{EX}Crêpe> <{RDFS}subClassOf> <{EX}Dish> .
<{EX}Crêpe> <{RDFS}label> "crêpe\\nflambée"@en .
""",
    "RDF/XML": f"""<?xml version="1.0"?>
<!DOCTYPE rdf:RDF [ <!ENTITY ex '{EX}'> ]>
{RDF_ROOT}
<owl:Ontology rdf:about="&ex;menu"/>
<rdf:Description rdf:about="&ex;Crêpe">
<rdfs:subClassOf rdf:resource="&ex;Dish"/><rdfs:label xml:lang="en">crêpe
flambée</rdfs:label>
</rdf:Description>
</rdf:RDF>
""",
    "JSON-LD": f"""{{"@context": {{"ex": "{EX}", "rdfs": "{RDFS}"}}, "@graph": [
{{"@id": "ex:menu", "@type": "{OWL}Ontology"}},
{{"@id": "ex:Crêpe", "rdfs:subClassOf": {{"@id": "ex:Dish"}},
 "rdfs:label": {{"@value": "crêpe\\nflambée", "@language": "en"}}}}]}}
""",
    "OWL/XML": f"""<?xml version="1.0"?>
<Ontology xmlns="{OWL}" xml:base="{EX}" ontologyIRI="{EX}menu">
<Prefix name="ex" IRI="{EX}"/>
<SubClassOf><Class IRI="Crêpe"/><Class abbreviatedIRI="ex:Dish"/></SubClassOf>
<AnnotationAssertion><AnnotationProperty abbreviatedIRI="rdfs:label"/><IRI>Crêpe</IRI>
<Literal xml:lang="en">crêpe
flambée</Literal></AnnotationAssertion>
</Ontology>
""",
    "Manchester syntax": f"""Prefix: : <{EX}>
Ontology: <{EX}menu>
Class: Crêpe
    Annotations: rdfs:label "crêpe
flambée"@en
    SubClassOf: Dish
""",
    "OBO": f"""format-version: 1.4
ontology: {EX}menu
idspace: ex {EX}

[Term]
id: ex:Crêpe
name: crêpe\\nflambée
is_a: ex:Dish ! dish
""",
}
RDF_SAMPLES = ("Turtle", "N-Triples", "RDF/XML", "JSON-LD")


def zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


SAVINGS = {
    **{
        encoding: lambda text, encoding=encoding: text.encode(encoding)
        for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "windows-1252")
    },
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "leading blank line": lambda text: f"\n{text}".encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
    "xz": lambda text: lzma.compress(text.encode("utf-16"), preset=0),
    "bzip2": lambda text: bz2.compress(text.encode()),
    "zip": lambda text: zipped({"folder/file": text, "__MACOSX/._file": "x"}),
}


def turtle(text):
    return load_text(TURTLE_PREFIXES + text)


def shown(ontology, prefixes=None):
    return list(map(Writer(prefixes or {"": EX}).axiom, ontology.axioms))
