import pytest


def test_the_command_tells_the_looks_apart_and_calls_none_safe(vepkey):
    def judged(*arguments):
        return vepkey.json("flicker", *arguments, "--seconds", 2)["keyboards"][arguments[0]]

    plain, textured = judged("rvep"), judged("rvep", "--set", "look=textured")
    assert plain["exceeds"] and plain["flashing"] > 0.7 and not plain["flashing_red"]
    assert 0 < textured["flashing"] < 0.25 and textured["lit"] < 0.03
    assert judged("hcvep", "--preset", "green-red")["flashing_red"] > 0.25
    words = vepkey("flicker", "p300", "--seconds", 2)
    assert "within" in words and "can still trigger a seizure" in words and "safe" not in words


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--set", "look=textured"], "name it"),
        (["rsvp", "--set", "look=textured"], "cannot set"),
        (["rvep", "--set", "look=pictures"], "look must be one of"),
        (["hcvep", "--resting"], "never rests"),
        (["rvep", "--seconds", "0.5"], "--seconds"),
    ],
)
def test_what_cannot_be_measured_is_refused(vepkey, arguments, words):
    assert words in vepkey.refuses("flicker", *arguments)
