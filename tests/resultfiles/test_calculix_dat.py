"""A user's .dat file and that of the method calculix pass the same checks."""

import pytest
from platecheck.model import AccuracyError, InputError
from platecheck.resultfiles.lists.frequencies import frequencies_from
from platecheck.resultfiles.shapes.calculix_dat import read_results

# The layout and the eigenvalues are from a run of ccx on the example "zhodzishsky".
TABLE = """
     E I G E N V A L U E   O U T P U T

 MODE NO    EIGENVALUE                       FREQUENCY
                                     REAL PART            IMAGINARY PART
                           (RAD/TIME)      (CYCLES/TIME     (RAD/TIME)

      1   0.3363596E+05   0.1834011E+03   0.2918919E+02   0.0000000E+00
      2   0.4635275E+05   0.2152969E+03   0.3426556E+02   0.0000000E+00

     P A R T I C I P A T I O N   F A C T O R S
"""
SHAPE = """
 displacements (vx,vy,vz) for set NALL and time  0.2000000E+01

         1  1.089962E-16 -7.813817E-16  3.172014E-05
"""
DAT = TABLE + 2 * SHAPE


def test_both_uses_read_a_whole_file(tmp_path):
    (path := tmp_path / "plate.dat").write_text(DAT)
    assert read_results(DAT, 1)[0].tolist() == [33635.96, 46352.75]
    assert [m.frequency_hz for m in frequencies_from(path).measurements] == [29.18919, 34.26556]


@pytest.mark.parametrize(
    ("right", "wrong", "code"),
    [
        ("0.3426556E+02", "0.3526556E+02", "listings.columns_disagree"),
        ("0.3426556E+02   0.0000000E+00", "0.3426556E+02", "listings.unreadable_row"),
        ("0.4635275E+05", "0.4635275", "listings.unreadable_row"),
        ("0.3363596E+05", "0.3363596E+999", "listings.unreadable_row"),
    ],
)
def test_both_uses_refuse_a_damaged_row(tmp_path, right, wrong, code):
    (path := tmp_path / "plate.dat").write_text(text := DAT.replace(right, wrong))
    with pytest.raises(AccuracyError, match="cannot be trusted") as of_method:
        read_results(text, 1)
    with pytest.raises(InputError, match="damaged") as of_user:
        frequencies_from(path)
    assert of_method.value.message.values["reason"].code == code
    assert of_user.value.message.values["reason"].code == code
