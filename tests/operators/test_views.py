import itertools
import threading

import bpy  # noqa: F401 - the hosts need it

from castway.common.progress import track
from castway.hosts.views import View, Views


def test_work_ahead_gives_way_to_what_a_panel_shows():
    may_end, selection = threading.Event(), [1]

    def ahead():
        return any(may_end.is_set() for _ in track(itertools.count(), "Reading"))

    form = View(lambda: selection[0], lambda: lambda: selection[0])
    spare = View(lambda: 0, lambda: ahead)
    views = Views(form, spare)
    form.shown(), spare.shown()
    views.advance()
    assert (form.shown(), spare.shown()) == (1, None)
    selection[0] = 2
    views.advance()
    assert (form.shown(), spare.shown()) == (2, None)
    may_end.set()
    while views.job:
        views.advance()
    assert spare.shown() is True
