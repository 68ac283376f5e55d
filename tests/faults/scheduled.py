from analysis.models import Run
from equipment.jobs import enqueue


def enqueue_run(pk):
    enqueue(Run.objects.get(pk=pk))
