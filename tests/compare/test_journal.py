"""A sweep's journal, cut short at every byte."""

from platecheck.compare.sweep.journal import Journal

RECORDS = {"a": {"verdict": "pass"}, "b": {"error": "Пила"}, "c": {"verdict": "fail", "x": 1.25}}


def test_a_cut_journal_keeps_its_whole_lines_and_takes_more(tmp_path):
    journal = Journal(path := tmp_path / "points")
    for key, record in RECORDS.items():
        journal.add(key, record)
    journal.release(keep=True)
    data = path.read_bytes()
    for size in range(len(data) + 1):
        path.write_bytes(data[:size])
        cut = Journal(path)
        cut.add("d", {"verdict": "pass"})
        cut.release(keep=True)
        again = Journal(path)
        again.release(keep=True)
        whole = {"a": size >= data.index(b"\n"), "b": False, "c": size >= len(data) - 1}
        assert {key: key in again for key in "abc"} == whole  # A failed point is tried again.
        assert all(again[key] == RECORDS[key] for key in "ac" if whole[key])
        assert again["d"] == {"verdict": "pass"}
