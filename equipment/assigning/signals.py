from django.dispatch import Signal

learned = Signal()  # sent with `job`, inside the transaction that stores what it learned
