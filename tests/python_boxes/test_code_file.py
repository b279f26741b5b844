import csv

import numpy as np
import pytest

from python_boxes.code_file import read_codes

CODES = [[0, 1, 1, 0], [1, 0, 1, 1], [1, 1, 0, 0]]


@pytest.mark.parametrize(
    "text",
    [
        "0110\n1011\n1100",
        "# my codes\n\n0 1 1 0\r\n1 0 1 1\r\n\r\n1  1 0 0 \r\n",
        "Gold codes, 2026\nkey;f1;f2;f3;f4;;\nA;0;1;1;0;;\nB;1;0;1;1;;\nC;1;1;0;0;;\n;;;;;;",
        ",0,1,2,3\n0,0,1,1,0\n1,1,0,1,1\n2,1,1,0,0",
        "a,0,1,1,0,top row\n#,1,0,1,1,checked\nb,1,1,0,0,checked",
        "key\tcode\n1\t0110\n2\t1011\n3\t1100",
        '"0,0";"1,0";"1,0";"0,0"\n1,0;0,0;1,0;1,0\nTRUE;TRUE;FALSE;FALSE',
        "0e+00 1 1 -1\n1.000e+00 -1.000e+00 1.000e+00 1.000e+00\n1E0 1 0 0",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_codes_read_alike_however_they_were_saved(tmp_path, text, encoding):
    (tmp_path / "codes.csv").write_bytes(text.encode(encoding))
    assert read_codes(tmp_path / "codes.csv").tolist() == [CODES]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "holds no codes"),
        ("0110", "two or more keys"),
        ("0110\n101", "line 2 has 3 frames, and line 1 has 4"),
        ("0 1 2 0\n1 0 1 1\n1 1 0 0", "line 1 holds '2'"),
        ("0110o110\n10110100\n11000101", "line 1 holds '0110o110'"),
        ("01102110\n10110100\n11000101", "line 1 holds '01102110'"),
        ("0120\n1011\n1100", "line 1 holds '0120'"),
        ("#REF!,1,1,0\n1,0,1,1\n1,1,0,0", "line 1 holds '#ref!'"),
        (";,,1,1,0\nb,1,0,1,1\nc,1,1,0,0", "line 1 holds ''"),
        ("0110\n1011\n0110", "keys 1 and 3 the same code"),
    ],
)
def test_a_slip_is_named(tmp_path, text, message):
    (tmp_path / "codes.txt").write_text(text)
    with pytest.raises(ValueError, match=message):
        read_codes(tmp_path / "codes.txt")


def test_numpy_files(tmp_path):
    np.savez(tmp_path / "good.npz", codes=2 * np.array(CODES) - 1)
    assert read_codes(tmp_path / "good.npz").tolist() == [CODES]
    np.savez(tmp_path / "unnamed.npz", CODES)
    np.save(tmp_path / "pickled.npy", np.array(CODES, dtype=object))
    np.save(tmp_path / "grey.npy", np.array(CODES) / 2)
    (tmp_path / "empty.npy").touch()
    for name in ("unnamed.npz", "pickled.npy", "grey.npy", "empty.npy"):
        with pytest.raises(ValueError, match=name):
            read_codes(tmp_path / name)


@pytest.mark.parametrize("separator", [",", ";", "\t", " "])
@pytest.mark.parametrize("names", ["a#b", "#;,", "[]'", '"a-', "aA1", "0.?"])
def test_a_key_may_have_any_name(tmp_path, separator, names):
    with (tmp_path / "codes.csv").open("w", newline="") as file:
        file.write("# a comment, with 1 0 1 in it\n#x,0,0,0,1\n")
        csv.writer(file, delimiter=separator).writerows([name, *code] for name, code in zip(names, CODES, strict=True))
    assert read_codes(tmp_path / "codes.csv").tolist() == [CODES]


def test_among_unnamed_codes_a_hash_still_begins_a_comment(tmp_path):
    (tmp_path / "codes.txt").write_text("0 1 1 0\n# 0 0 0 1\n1 0 1 1\n1 1 0 0")
    assert read_codes(tmp_path / "codes.txt").tolist() == [CODES]
