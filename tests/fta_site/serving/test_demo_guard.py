import pytest

from equipment.common.errors import InputError
from equipment.models import Revision, User
from fta_site.serving.demo_guard import refuse_real_installation
from tests.processes import Site


@pytest.mark.slow
def test_the_demo_refuses_an_installation_that_has_data_and_adds_nothing(tmp_path):
    with Site(tmp_path) as site:
        site.python(
            """
            from django.core.management import call_command
            from equipment.models import User
            call_command("migrate", verbosity=0)
            User.objects.create_user("manager")
            """
        )
        refused = site.run("serve", "--demo", "--port", "0")
        assert (refused.returncode, "holds a real installation" in refused.stderr) == (2, True)
        assert site.sql("SELECT username FROM equipment_user") == [("manager",)]
        assert not list(site.data.glob("demo-*"))


def test_the_demo_goes_on_where_it_was_loaded_or_was_stopped_at_its_start(db, make_type, settings, tmp_path):
    settings.DATA_DIR = tmp_path
    (tmp_path / "demo-password-engineer").touch()
    User.objects.create_user("engineer")
    refuse_real_installation()
    make_type()
    with pytest.raises(InputError):
        refuse_real_installation()
    Revision._base_manager.update(note="The demo's example landing-gear")
    refuse_real_installation()
