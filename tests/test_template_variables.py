from django.template.loader import render_to_string


def test_a_variable_that_is_printed_or_looped_over_must_be_there(missing_variables):
    render_to_string("parts/changes.html", {})
    render_to_string("parts/changes.html", {"changes": [{"at": None, "fields": []}]})
    # `who` has a default, and `reason` stands under an `if`.
    assert missing_variables == {"changes in parts/changes.html", "change.verb in parts/changes.html"}
    missing_variables.clear()
