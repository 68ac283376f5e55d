"""The manual, shown by the site itself, since many plants have no internet."""
