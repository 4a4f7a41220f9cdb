from kg_rz.common import folders


def test_turning_the_caches_off_leaves_the_jars_where_they_are(monkeypatch):
    monkeypatch.delenv("KG_RZ_CACHE", raising=False)
    usual = folders.downloads()
    monkeypatch.setenv("KG_RZ_CACHE", "off")
    assert (folders.cache(), folders.downloads()) == (None, usual)
