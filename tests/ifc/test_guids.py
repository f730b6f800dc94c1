import uuid
from itertools import islice

import ifcopenshell.guid

from castway.ifc.guids import new_guids


def test_new_ids_are_distinct_random_uuids_as_ifcopenshell_spells_them():
    guids = [*islice(new_guids(), 600), *islice(new_guids(), 600)]
    uuids = [uuid.UUID(ifcopenshell.guid.expand(guid)) for guid in guids]
    assert len(set(uuids)) == 1200
    assert {(each.version, each.variant) for each in uuids} == {(4, uuid.RFC_4122)}
    assert [ifcopenshell.guid.compress(each.hex) for each in uuids] == guids
