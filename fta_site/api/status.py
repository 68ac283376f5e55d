"""The installation's status, for a monitor."""

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from equipment.common.access import ADMINISTRATORS
from fta_site.api.serializing import Plain
from fta_site.api.views import Endpoint
from fta_site.status.facts import present_status


class WorkersSerializer(Plain):
    alive = serializers.IntegerField(help_text="Machines whose workers are running.")
    last_heartbeat = serializers.DateTimeField(allow_null=True)


class QueueSerializer(Plain):
    waiting = serializers.IntegerField()
    running = serializers.IntegerField()
    failed_in_a_day = serializers.IntegerField()
    oldest_waiting = serializers.DateTimeField(allow_null=True, help_text="When that job was asked for.")


class DiskSerializer(Plain):
    full = serializers.BooleanField()
    free_bytes = serializers.IntegerField(help_text="Where SQLite's file is. With PostgreSQL, in the data folder.")
    total_bytes = serializers.IntegerField()
    database_bytes = serializers.IntegerField()


class BackupSerializer(Plain):
    at = serializers.DateTimeField()
    file = serializers.CharField()
    bytes = serializers.IntegerField()


class InstallationStatusSerializer(Plain):
    ok = serializers.BooleanField(help_text="There are no problems.")
    problems = serializers.ListField(child=serializers.CharField())
    workers = WorkersSerializer()
    queue = QueueSerializer()
    disk = DiskSerializer()
    last_backup = BackupSerializer(allow_null=True)


class InstallationStatus(Endpoint):
    readers = ADMINISTRATORS

    @extend_schema(operation_id="status", tags=["status"], responses=InstallationStatusSerializer)
    def status(self, request: Request) -> Response:
        """The workers, the queue, the disk and the last backup, with what needs attention."""
        return Response(InstallationStatusSerializer(present_status()).data)
