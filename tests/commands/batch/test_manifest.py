"""Manifests as spreadsheets, R and people save them."""

import pytest

from owl2dl.commands.batch.manifest import Entry, entries_of
from owl2dl.errors import InputError

PLAIN = "name\tmain_file\ncafé\tsub/a b.ttl\n"
FORMS = {
    "plain": PLAIN.encode(),
    "Excel's Unicode text": PLAIN.replace("\n", "\r\n").encode("utf-16"),
    "UTF-16 with no mark": PLAIN.encode("utf-16-le"),
    "Windows": PLAIN.replace("/", "\\").replace("\n", "\r\n").encode("cp1252"),
    "old Mac": PLAIN.replace("\n", "\r").encode(),
    "CSV": 'Name,"Main File",note\ncafé,sub/a b.ttl,"one, two"\n'.encode("utf-8-sig"),
    "semicolons": "sep=;\nname;main_file;;\ncafé;sub/a b.ttl;;\n;;;\n".encode(),
    "a title, blanks and spaces": "My list\n\n name \t MAIN_FILE \n  \ncafé \t sub/a b.ttl\n\t\n# end\n".encode(),
    "write.table": '"name" "main_file" "sha256"\n"1" "café" "sub/a b.ttl" NA\n'.encode(),
    "write.csv": '"","name","main.file"\n"1","café","sub/a b.ttl"\n'.encode(),
}


@pytest.mark.parametrize("form", FORMS)
def test_forms(tmp_path, form):
    (tmp_path / "list").write_bytes(FORMS[form])
    assert entries_of(tmp_path / "list") == [Entry("café", tmp_path / "sub/a b.ttl")]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name,file\na,b\n", "list:1: there is no column `main_file`"),
        ("Title\nname,main_file\na,a.ttl\nb,\n", "list:4: this row has no usable `main_file`"),
        ("name,main_file\na, b,a.ttl\n", "list:2: this row has more cells"),
        ('name,main_file\n"a,a.ttl\nb,b.ttl\n', "cannot read this row"),
        ("name,Name,main_file\na,b,c\n", "two columns are called `name`"),
    ],
)
def test_a_doubtful_manifest_is_refused(tmp_path, text, message):
    (tmp_path / "list").write_text(text)
    with pytest.raises(InputError, match=message):
        entries_of(tmp_path / "list")
