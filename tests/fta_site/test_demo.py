from equipment.models import Record
from fta_site import demo
from fta_site.demo import plant


def test_the_first_page_of_the_demo_shows_an_ordinary_plant_whose_orders_say_that_they_are_made_up(db, client, work):
    demo.load()
    count = Record.objects.count()
    manager = next(account for account in demo.load() if account.username == "manager")
    work()
    assert Record.objects.filter(description__startswith=plant.MADE_UP).count() == count
    client.post("/login/", {"username": manager.username, "password": manager.password})
    tags = {tag for fleet in plant.FLEETS for tag in fleet.assets}

    home = client.get("/").context
    assert {row.item.tag for row in home["rows"]} <= tags
    assert {bar.label.split()[0] for chart in home["last_year"].charts for bar in chart.bars} <= tags

    overview = client.get("/overview/", {"location": "Works"}).context["overview"]
    assert plant.BAD_ACTOR in [each.asset.tag for each in overview.worse]
    assert overview.worsening[0].asset.tag == plant.WEARING_OUT
    assert overview.findings > 10
