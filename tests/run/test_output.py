from io import BytesIO

from owl2dl.run import output
from tests.run.programs import program, run, triples


def test_both_ways_of_writing_lines_give_the_same_bytes(tmp_path, monkeypatch):
    def written(result):
        result.write(stream := BytesIO())
        return stream.getvalue()

    rules = program('B(x) :- A(x); R(x,own) :- B(x); V(x,"é") :- B(x)')
    data = triples('A(a) A(_:n) V(a,"\\"q\\"") R(b,a)')
    by_duckdb = run(tmp_path, rules, data, read=written)[1]
    monkeypatch.setattr(output, "MANY_TRIPLES", 0)
    assert run(tmp_path, rules, data, read=written)[1] == by_duckdb and by_duckdb.count(b" .\n") == 10
