"""What the tests that change astropy's graph share."""

import pytest
from astropy.coordinates import frame_transform_graph as graph

import astropy_refraction72 as r72
from astropy_refraction72._coordinates import route


@pytest.fixture
def register():
    """Add transforms to astropy's graph, until the end of the test."""
    r72.refraction_model.set("erfa")  # The first `set` is then in the past, in any order of tests.
    before = {}

    def register(kind, function, start, end, **settings):
        before.setdefault((start, end), route.one_step_transform(start, end))
        return kind(function, start, end, register_graph=graph, **settings)

    yield register
    for (start, end), transform in before.items():
        if transform is None:
            graph.remove_transform(start, end, None)
        else:
            graph.add_transform(start, end, transform)
