"""What the comparison of two frames finds, and how it names it."""

from dataclasses import replace

from vid2prog import World, project, sprite
from vid2prog.refute.compare import Comparer
from vid2prog.refute.replay import replay
from vid2prog.runtime.trace import Frame, SpriteState

CAT = project(sprite("Cat"))


def test_a_saved_costume_number_past_the_last_is_the_last():
    last = len(CAT.sprites[0].costumes) - 1
    beyond, final, first = (project(sprite("Cat", costume=number)) for number in (last + 5, last, 0))
    assert replay(beyond, final, World(), 2) is None
    assert replay(beyond, first, World(), 2).field == "Cat: costume"


def test_a_trace_may_name_a_costume_that_its_project_lacks():
    plain = Frame(sprites=(SpriteState("Cat"),))
    comparer = Comparer(CAT, replace(CAT), "camera")
    for odd in (Frame(sprites=(SpriteState("Cat", costume=99),)), plain._replace(backdrop=99)):
        assert comparer.compare(plain, odd).right == "(absent)"
